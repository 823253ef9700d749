"""What the app adds to Streamlit's routes: its scripts, and the documents that players fetch."""

import asyncio
import gzip
import hashlib
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from seahha.common import SeahhaError
from seahha.player.assets import PLOTLY_JS, bundled, player_style
from seahha.study.engine import failure_text
from seahha.ui.documents import Document, find_document
from seahha.ui.downloads import find_download

POLL_SECONDS = 2.0  # the longest that a request is held: a server that is told to stop waits for it
COMPONENTS = Path(__file__).with_name("components")
_THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


def routes(base_path: str) -> list[Route]:
    folder = f"/{base_path.strip('/')}/seahha".replace("//", "/")
    return [
        Route(f"{folder}/plotly.min.js", _script_route(PLOTLY_JS.read_bytes)),
        Route(f"{folder}/player.js", _script_route(player_module)),
        Route(f"{folder}/documents/{{token}}", _next_edition),
        Route(f"{folder}/downloads/{{token}}", _file),
    ]


def component_script(name: str) -> str:
    return bundled(COMPONENTS / name)


@cache
def player_module() -> bytes:
    return f"const PLAYER_STYLE = {json.dumps(player_style())};\n{component_script('player_mount.js')}".encode()


@cache
def player_address() -> str:
    """From the app's root. It changes with the script, so that a browser may keep its copy."""
    return f"seahha/player.js?v={hashlib.sha256(player_module()).hexdigest()[:12]}"


def _script_route(read: Callable[[], bytes]) -> Callable[[Request], Response]:
    packed = cache(lambda: gzip.compress(read(), 5))  # Streamlit would compress it again for each visitor

    def respond(request: Request) -> Response:
        # On one machine, packing takes longer than it saves.
        packs = _takes_gzip(request) and request.url.hostname not in _THIS_MACHINE
        headers = {"Cache-Control": "max-age=86400", **_encoding(packs)}
        return Response(packed() if packs else read(), media_type="text/javascript", headers=headers)

    return respond


def _file(request: Request) -> Response:
    headers = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
    download = find_download(request.path_params["token"])
    if download is None:
        return PlainTextResponse("The server no longer has it. Try again.", 404, headers)
    try:
        return Response(download.make(), media_type="application/octet-stream", headers=headers)
    except Exception as error:  # the page says why
        return PlainTextResponse(failure_text(error), 422, headers)


async def _next_edition(request: Request) -> Response:
    """The edition after `seen`, as soon as there is one; or no content, which means ask again."""
    headers = {"Cache-Control": "no-store"}
    document = find_document(request.path_params["token"])
    if document is None:
        return Response(status_code=404, headers=headers)
    viewer, seen = request.query_params.get("viewer", "")[:40], request.query_params.get("seen", "0")
    try:
        document.watch(viewer)
    except SeahhaError as error:
        return PlainTextResponse(str(error), 422, headers)
    if await _leaves_first(request, document, seen):
        document.leave(viewer)
    edition = document.edition
    if str(edition.number) == seen or not edition.number:
        return Response(status_code=204, headers=headers)
    if edition.failure:
        return PlainTextResponse(edition.failure, 422, headers)
    packs = _takes_gzip(request)
    headers |= {"Seahha-Edition": str(edition.number), "Seahha-Complete": json.dumps(edition.complete)}
    body = edition.packed if packs else gzip.decompress(edition.packed)
    return Response(body, media_type="application/json", headers=headers | _encoding(packs))


async def _leaves_first(request: Request, document: Document, seen: str) -> bool:
    """Waits a while for an edition other than `seen`. Returns whether the viewer hung up meanwhile."""
    loop, woken = asyncio.get_running_loop(), asyncio.Event()

    def wake() -> None:
        loop.call_soon_threadsafe(woken.set)

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    document.listeners.add(wake)
    waits = [loop.create_task(hang_up()), loop.create_task(woken.wait())]
    try:
        if str(document.edition.number) in (seen, "0"):
            await asyncio.wait(waits, timeout=POLL_SECONDS, return_when=asyncio.FIRST_COMPLETED)
        return waits[0].done()
    finally:
        document.listeners.discard(wake)
        for wait in waits:
            wait.cancel()


def _takes_gzip(request: Request) -> bool:
    return "gzip" in request.headers.get("Accept-Encoding", "")


def _encoding(packs: bool) -> dict[str, str]:
    return {"Content-Encoding": "gzip" if packs else "identity", "Vary": "Accept-Encoding"}
