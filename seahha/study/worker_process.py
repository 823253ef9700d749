"""What runs inside a worker process: it answers its parent's calls, one at a time.

Messages are pickles on private pipes between two processes of ours. Nothing that a user supplies is unpickled.
"""

import io
import os
import pickle
import signal
import threading
from contextlib import suppress
from functools import lru_cache
from queue import SimpleQueue
from typing import IO, Any

from seahha.problems import Problem, builtin_problem
from seahha.study.trial import failure_text, is_built_in

INTERRUPT = b""  # the one message from the parent that is not a call
REPORT, RESULT, FAILURE = range(3)
_LENGTH_BYTES = 8

_interrupted = threading.Event()
_replies: IO[bytes]


def is_interrupted() -> bool:
    """Whether the parent wants the current call to end early."""
    return _interrupted.is_set()


def report(progress: Any) -> None:
    """Tell the parent something before the call ends."""
    send(_replies, pack((REPORT, progress)))


def serve() -> None:
    global _replies
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    # The pipes move off the standard streams, which a library might print to or wait on.
    requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    calls: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    with suppress(OSError):
        while True:
            send(_replies, _answer(calls.get()))
    os._exit(0)


def _answer(call: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(call)  # noqa: S301
        return pack((RESULT, function(*arguments)))
    except Exception as error:
        return pack((FAILURE, failure_text(error)))


def _listen(requests: IO[bytes], calls: SimpleQueue[bytes]) -> None:
    with suppress(EOFError, OSError):
        while True:
            if (message := receive(requests)) == INTERRUPT:
                _interrupted.set()
            else:
                _interrupted.clear()
                calls.put(message)
    os._exit(0)  # the parent closed the pipe, or was killed


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES) + message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    def read(count: int) -> bytes:
        if len(data := pipe.read(count)) < count:
            raise EOFError
        return data

    return read(int.from_bytes(read(_LENGTH_BYTES)))


def pack(value: Any) -> bytes:
    _Packer(buffer := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
    return buffer.getvalue()


class _Packer(pickle.Pickler):
    """A problem arrives as the same object each time, so that what is cached about it, such as its map, is found."""

    def reducer_override(self, value: Any) -> Any:
        if not isinstance(value, Problem):
            return NotImplemented
        if is_built_in(value):
            return builtin_problem, (value.id, value.dim)
        return _own_problem, (pickle.dumps(value),)


@lru_cache(maxsize=16)
def _own_problem(packed: bytes) -> Problem:
    return pickle.loads(packed)  # noqa: S301
