"""Thirty visitors at once, each changing a setting and stepping.

python -m benchmarks.classroom

They speak Streamlit's own protocol over loopback. Thirty browsers on the server's machine would time the browsers.
"""

import asyncio
import json
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

import seahha
from seahha.ui.recipe import CLASSROOM, HOME_PROBLEM
from tests.serving import Server, serve

VISITORS = 30
STEPS = (40, 60, 80)

Waits = dict[str, list[float]]


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self.socket = socket
        self.seed_id = self.player_id = self.fragment_id = self.page_hash = self.query = ""
        self.cached: set[str] = set()
        self.poll_seconds = 0.0
        self.shown: dict[str, Any] = {}
        self.film: dict[str, Any] = {}

    async def rerun(self, *widgets: WidgetState, fragment: bool = False) -> None:
        request = BackMsg()
        request.rerun_script.widget_states.widgets.extend(widgets)
        request.rerun_script.fragment_id = self.fragment_id if fragment else ""
        request.rerun_script.page_script_hash = self.page_hash
        request.rerun_script.cached_message_hashes.extend(self.cached)
        await self.socket.send(request.SerializeToString())
        async for data in self.socket:
            message = ForwardMsg.FromString(data)
            if message.metadata.cacheable:
                self.cached.add(message.hash)
            if message.HasField("navigation"):
                self.page_hash = message.navigation.page_script_hash
            element = message.delta.new_element
            assert not (element.HasField("exception") or element.HasField("alert")), element
            if element.number_input.label == "Seed":
                self.seed_id = element.number_input.id
            if element.bidi_component.component_name == "seahha_player":
                self.player_id, self.fragment_id = element.bidi_component.id, message.delta.fragment_id
                self.shown = json.loads(element.bidi_component.json)
                self.film = json.loads(self.shown["film"])
            if element.bidi_component.component_name == "seahha_address":
                self.query = json.loads(element.bidi_component.json)["query"]
            if message.HasField("auto_rerun"):
                self.poll_seconds, self.fragment_id = message.auto_rerun.interval, message.auto_rerun.fragment_id
            if message.HasField("script_finished") and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return

    async def wait_for_film(self, other_than: dict[str, Any]) -> None:
        while self.film == other_than or not self.film["complete"]:
            await asyncio.sleep(self.poll_seconds)
            await self.rerun(fragment=True)

    async def step_to(self, cursor: int) -> None:
        """A step is drawn in the browser; this is the report that follows it."""
        value = {"cursor": cursor, "unit": "generation", "view": "map", "serial": self.shown["start"]["serial"]}
        trigger = json.dumps([{"event": "viewpoint", "value": value}])
        name = f"$$STREAMLIT_INTERNAL_KEY_{self.player_id}__events"
        await self.rerun(WidgetState(id=name, json_trigger_value=trigger), fragment=True)
        assert f"at={cursor}&" in self.query


async def attend(server: Server, seed: int, together: asyncio.Barrier, waits: Waits) -> list[float]:
    """Returns where this visitor's points were drawn."""
    async with connect(server.url.replace("http", "ws") + "/_stcore/stream", max_size=None, proxy=None) as socket:
        visitor = Visitor(socket)
        start = time.perf_counter()
        await visitor.rerun()
        await visitor.wait_for_film({})
        waits["arrival"].append(time.perf_counter() - start)

        await together.wait()
        start, before = time.perf_counter(), visitor.film
        await visitor.rerun(WidgetState(id=visitor.seed_id, double_value=seed))
        await visitor.wait_for_film(before)
        waits["new run, whole"].append(time.perf_counter() - start)

        for cursor in STEPS:
            start = time.perf_counter()
            await visitor.step_to(cursor)
            waits["report of a step"].append(time.perf_counter() - start)
        assert f"seed={seed}&" in visitor.query
        return visitor.film["figures"]["map"]["data"][0]["x"]


async def lecture(server: Server, seeds: range) -> tuple[Waits, float]:
    waits: Waits = defaultdict(list)
    together = asyncio.Barrier(len(seeds))
    room = asyncio.gather(*(attend(server, seed, together, waits) for seed in seeds))
    process, peak = psutil.Process(server.pid), 0
    while not room.done():
        peak = max(peak, sum(member.memory_info().rss for member in (process, *process.children(recursive=True))))
        await asyncio.sleep(0.2)
    for seed, drawn in zip(seeds, room.result(), strict=True):
        own = seahha.minimize(seahha.get_problem(HOME_PROBLEM), **vars(CLASSROOM) | {"seed": seed})
        assert np.allclose(drawn, own.points[:, 0]), f"visitor {seed} saw a run that is not theirs"
    return waits, peak / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder) / "app.log") as server:
        time.sleep(15)  # the lecturer started the app before the class came in
        alone, _ = asyncio.run(lecture(server, range(1000, 1001)))
        waits, megabytes = asyncio.run(lecture(server, range(1, VISITORS + 1)))
        assert "Traceback" not in (Path(folder) / "app.log").read_text(encoding="utf-8")
    print(f"{VISITORS} visitors, no error, each saw their own run; peak memory with workers {megabytes:.0f} MB")
    for what, seconds in waits.items():
        median, slow, single = np.median(seconds), np.percentile(seconds, 95), np.median(alone[what])
        print(f"{what}: median {median:.2f} s, 95th percentile {slow:.2f} s, {median / single:.0f} times a lone wait")


if __name__ == "__main__":
    main()
