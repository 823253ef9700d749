"""How `seahha run` meets Ctrl-C, and a request to end from a scheduler or a closed terminal."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


class Terminated(KeyboardInterrupt):
    """Its one argument is the signal's number."""


def interrupted_by_termination() -> AbstractContextManager[None]:
    heard: list[int] = []

    def interrupt(number: int, _: object) -> None:
        if not heard:  # a second one must not cut the saving short
            heard.append(number)
            raise Terminated(number)

    return _handling(_ENDING, interrupt)


def deaf_to_termination() -> AbstractContextManager[None]:
    return _handling(_ENDING, lambda *_: None)


def explaining_interrupt() -> AbstractContextManager[None]:
    def explain(*_: Any) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.write(2, b"\nWaiting for the evaluations under way. Press Ctrl-C again to drop them.\n")
        raise KeyboardInterrupt

    return _handling([signal.SIGINT], explain)


@contextmanager
def _handling(numbers: Sequence[int], handler: Callable[..., None]) -> Iterator[None]:
    may_handle = threading.current_thread() is threading.main_thread()
    heeded = [number for number in numbers if may_handle and signal.getsignal(number) != signal.SIG_IGN]  # nohup
    previous = {number: signal.signal(number, handler) for number in heeded}
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)
