"""Every request that a browser sends, in order.

Streamlit drops or merges a request when the next follows closely, which loses clicks and the order of edits.
So we read them from the WebSocket, on their way in.
"""

import json
import uuid
from collections import deque
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from google.protobuf.message import DecodeError  # type: ignore[import-untyped]
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState

MAX_UNREAD = 200  # each starts a run that reads them all, so only a flood comes near this
KEYLESS = "None"  # what Streamlit puts for the key of a widget that has none, such as a dialog

_HEADER = "x-seahha-connection"
_unread: dict[str, deque[ClientState]] = {}


@dataclass
class Request:
    page_hash: str
    query: str
    from_history: bool  # Back or Forward
    values: dict[str, Any] = field(default_factory=dict)  # by key; a choice comes as its label
    events: list[tuple[str, str, Any]] = field(default_factory=list)  # key, name ("" for a click) and message


class RequestLog:
    """ASGI middleware. It tells the script which connection it serves through a header."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            return await self._app(scope, receive, send)
        name, connection = uuid.uuid4().hex, _Connection(receive)
        headers = [header for header in scope["headers"] if header[0] != _HEADER.encode()]
        _unread[name] = connection.unread
        try:
            await self._app(
                {**scope, "headers": [*headers, (_HEADER.encode(), name.encode())]}, connection.receive, send
            )
        finally:
            del _unread[name]


class _Connection:
    def __init__(self, receive: Receive) -> None:
        self.unread: deque[ClientState] = deque(maxlen=MAX_UNREAD)
        self._receive = receive
        self._page_hash = ""  # of the page last asked for

    async def receive(self) -> Message:
        while True:
            message = await self._receive()
            try:
                sent = BackMsg.FromString(message.get("bytes") or b"")
            except DecodeError:
                return message
            if not sent.HasField("rerun_script"):
                return message
            request = sent.rerun_script
            if not request.widget_states.widgets:  # only a change of page carries none
                self._page_hash = request.page_script_hash
            if request.is_auto_rerun:  # a poll holds no act of the visitor's
                if self._page_hash in ("", request.page_script_hash):
                    return message
                continue
            # A request from a page that is being left must not lead back to it.
            request.page_script_hash = self._page_hash or request.page_script_hash
            request.fragment_id = ""  # any act may change the address, and so the whole page
            self.unread.append(deepcopy(request))
            for widget in request.widget_states.widgets:
                if widget.HasField("json_trigger_value"):  # a component's message is heard from the log alone
                    widget.json_trigger_value = ""
            return {**message, "bytes": sent.SerializeToString()}


def unread_requests() -> Iterator[Request]:
    unread = _unread.get(st.context.headers.get(_HEADER, ""))
    while unread:
        yield _read(unread.popleft())


def _read(sent: ClientState) -> Request:
    request = Request(sent.page_script_hash, sent.query_string, sent.is_history_navigation)
    for widget in sent.widget_states.widgets:
        key, kind = widget.id.split("-", 2)[-1], widget.WhichOneof("value")
        value = getattr(widget, kind) if kind else None
        if kind == "trigger_value":
            request.events += [(key, "", None)] if value else []
        elif kind == "json_trigger_value":
            events = json.loads(value or "[]")
            request.events += [(key.removesuffix("__events"), one["event"], one.get("value")) for one in events]
        else:
            request.values[key] = list(value.data) if value is not None and hasattr(value, "data") else value
    return request
