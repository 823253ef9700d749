"""Thirty visitors at once, each asking for a run of their own: of the classroom's size, or the largest allowed.

python -m benchmarks.classroom [new] [released] [largest]

`released` is `new` on the first release. The visitors speak the app's protocols over loopback, as thirty browsers on
the server's machine would time the browsers.
"""

import gzip
import json
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

import seahha
from benchmarks.report import chosen_sections, table
from seahha.ui.recipe import MAX_BUDGET
from tests.serving import RELEASE, ROOT, Server, released_source, serve, wait_until_idle

VISITORS = 30
LINK = "problem=himmelblau&budget=300&population=20&k=30&radius=5%25&seed=0"  # the first release's home run
SETTINGS = {"budget": 300, "population": 20, "k": 30, "radius": "5%"}
LONE_SEEDS = range(1000, 1009)


class Visitor:
    def __init__(self, server: Server, connections: ExitStack) -> None:
        self.server = server
        address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        self.socket = connections.enter_context(connect(address, max_size=None, max_queue=None, proxy=None))
        self.fields: dict[str, str] = {}  # ids by label
        self.fragment_id = self.page_hash = ""
        self.poll_seconds = 0.0
        self.shown: dict[str, Any] = {}
        self.film = b""
        self.ask()

    def ask(self, **changes: float) -> tuple[float, float]:
        """Sets the sidebar's fields. Returns the seconds until the first picture of the run, and until all of it."""
        start, before = time.perf_counter(), self.shown.get("film")
        self._rerun(*(WidgetState(id=self.fields[label], double_value=value) for label, value in changes.items()))
        editions = self._fetch() if "documents" in self.shown else self._poll(before)
        arrivals = [time.perf_counter() - start for _ in editions]
        return arrivals[0], arrivals[-1]

    def saw(self, run: seahha.Run) -> bool:
        """Whether any list of numbers in the film is the first coordinates of the run's points."""
        lists: list[Any] = []
        film = gzip.decompress(self.film) if "documents" in self.shown else self.film
        json.loads(film, object_hook=lambda part: lists.append(part.get("x")))
        alike = (x for x in lists if isinstance(x, list) and len(x) == len(run.steps) and None not in x)
        return any(np.allclose(x, run.points[:, 0]) for x in alike)

    def _rerun(self, *widgets: WidgetState, fragment: bool = False) -> None:
        request = BackMsg()
        request.rerun_script.widget_states.widgets.extend(widgets)
        request.rerun_script.query_string = LINK
        request.rerun_script.fragment_id = self.fragment_id if fragment else ""
        request.rerun_script.page_script_hash = self.page_hash
        self.socket.send(request.SerializeToString())
        for data in self.socket:
            message = ForwardMsg.FromString(data)
            if message.HasField("navigation"):
                self.page_hash = message.navigation.page_script_hash
            element = message.delta.new_element
            assert not (element.HasField("exception") or element.HasField("alert")), element
            if element.HasField("number_input"):
                self.fields[element.number_input.label] = element.number_input.id
            if element.bidi_component.component_name == "seahha_player":
                shown = json.loads(element.bidi_component.json)
                self.shown = shown[0] if isinstance(shown, list) else shown
            if message.HasField("auto_rerun"):
                self.poll_seconds, self.fragment_id = message.auto_rerun.interval, message.auto_rerun.fragment_id
            if message.HasField("script_finished") and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return

    def _fetch(self) -> Iterator[None]:
        """Yields as each edition of the film arrives."""
        line, seen, complete = HTTPConnection("127.0.0.1", self.server.port), "0", False
        address = f"/seahha/documents/{self.shown['documents']['film']}?viewer={self.shown['viewer']}"
        while not complete:
            line.request("GET", f"{address}&seen={seen}", headers={"Accept-Encoding": "gzip"})
            answer = line.getresponse()
            body = answer.read()
            assert answer.status in (200, 204), body
            if body:
                self.film, seen = body, answer.headers["Seahha-Edition"]
                complete = b'"complete":true' in gzip.decompress(body)
                yield
        line.close()

    def _poll(self, before: str | None) -> Iterator[None]:
        """The same for the first release, which sent films through Streamlit."""
        while True:
            if (film := self.shown.get("film", before)) != before:
                self.film = film.encode()
                yield
                if '"complete":true' in film:
                    return
            time.sleep(self.poll_seconds)
            self._rerun(fragment=True)


@contextmanager
def room(root: Path, count: int = VISITORS) -> Iterator[tuple[Server, list[Visitor]]]:
    with tempfile.TemporaryDirectory() as folder, serve(log := Path(folder) / "app.log", root=root) as server:
        wait_until_idle(server)  # the lecturer started the app before the class came in
        with ExitStack() as connections:
            yield server, [Visitor(server, connections) for _ in range(count)]
        assert "Traceback" not in log.read_text(encoding="utf-8")


def peak_megabytes(server: Server, work: list[Any]) -> float:
    peak = 0
    while not all(future.done() for future in work):
        with suppress(psutil.Error):
            peak = max(peak, sum(process.memory_info().rss for process in server.processes))
        time.sleep(0.2)
    return peak / 1e6


def own_run(seed: int, **changes: int) -> seahha.Run:
    return seahha.minimize(seahha.get_problem("himmelblau"), seed=seed, **SETTINGS | changes)


def new_runs(name: str, root: Path) -> None:
    with room(root) as (server, visitors), ThreadPoolExecutor(VISITORS) as threads:
        alone = np.median([visitors[0].ask(Seed=seed)[1] for seed in LONE_SEEDS])
        work = [threads.submit(visitor.ask, Seed=seed) for seed, visitor in enumerate(visitors, 1)]
        megabytes = peak_megabytes(server, work)
    assert all(visitor.saw(own_run(seed)) for seed, visitor in enumerate(visitors, 1)), "a run is not its visitor's"
    waits = [future.result()[1] for future in work]
    table(
        ["30 new runs", "a lone visitor, s", "median, s", "last, s", "median against lone", "last against lone", "MB"],
        [[name, alone, np.median(waits), max(waits), np.median(waits) / alone, max(waits) / alone, round(megabytes)]],
    )


def largest_runs() -> None:
    with room(ROOT, VISITORS + 1) as (server, (latecomer, *visitors)), ThreadPoolExecutor(VISITORS + 1) as threads:
        alone = latecomer.ask(Seed=LONE_SEEDS[0], Budget=MAX_BUDGET)[1]
        work = [threads.submit(visitor.ask, Seed=seed, Budget=MAX_BUDGET) for seed, visitor in enumerate(visitors, 1)]
        time.sleep(5)
        short = threads.submit(latecomer.ask, Seed=LONE_SEEDS[1], Budget=SETTINGS["budget"])
        megabytes = peak_megabytes(server, work)
    assert visitors[-1].saw(own_run(VISITORS, budget=MAX_BUDGET)), "a run is not its visitor's"
    firsts, waits = zip(*(future.result() for future in work), strict=True)
    table(
        [f"30 runs of {MAX_BUDGET:,} evaluations, in {megabytes:.0f} MB", "s", "against a lone visitor"],
        (
            [what, float(seconds), seconds / alone]
            for what, seconds in {
                "a lone visitor": alone,
                "first picture, median": np.median(firsts),
                "first picture, last": max(firsts),
                "whole run, median": np.median(waits),
                "whole run, last": max(waits),
                "a classroom run asked for meanwhile": short.result()[1],
            }.items()
        ),
    )


def main() -> None:
    chosen = chosen_sections(__doc__, ("new", "released", "largest"))
    if "new" in chosen:
        new_runs("today", ROOT)
    if "released" in chosen:
        with released_source() as released:
            new_runs(RELEASE, released)
    if "largest" in chosen:
        largest_runs()


if __name__ == "__main__":
    main()
