"""A user's Python in a study: a fingerprint that changes when the code does, and a way to send it to workers."""

import dis
import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from seahha.common import SeahhaError

_PLAIN = (type(None), bool, int, float, complex, str, bytes, range)
_BOOKKEEPING = {"__dict__", "__weakref__", "__doc__", "__module__", "__firstlineno__", "__slotnames__", "_abc_impl"}


def fingerprint(value: Any) -> str:
    """Of the value, and of every function, class and constant of the user's that it reaches.

    Comments and line numbers do not count. An installed library counts by its name and version.
    """
    return _Walk(value).digest.hexdigest()[:20]


def packed(value: Any, name: str) -> bytes:
    """The user's own modules go whole where they can, so a worker needs no copy and runs what was fingerprinted."""
    import cloudpickle

    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[own] for own in _Walk(value).own_modules - registered if own in sys.modules]
    try:
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        with suppress(Exception):
            return bytes(cloudpickle.dumps(value))
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise SeahhaError(
            f"{name} cannot be sent to a worker process: {error}. Open files, locks and the like inside the function."
        ) from None


def unpacked(data: bytes) -> Any:
    """Only for what `packed` made in this same call of a study; never for a file."""
    try:
        return pickle.loads(data)  # noqa: S301
    except Exception as error:
        raise SeahhaError(f"A worker could not load your code: {type(error).__name__}: {error}") from None


class _Walk:
    def __init__(self, value: Any) -> None:
        self.digest = hashlib.sha256()
        self.own_modules: set[str] = set()
        self._seen: dict[int, Any] = {}  # holds each value, so that its id is not used again
        waiting = [value]
        while waiting:
            value = waiting.pop()
            if type(value) in _PLAIN:
                self.digest.update(f"{value!r};".encode(errors="replace"))
            elif id(value) not in self._seen or isinstance(value, tuple):
                self._seen[id(value)] = value
                parts = list(self._parts(value))
                waiting += [*parts, type(value).__name__, len(parts)]
            else:
                waiting.append(value.__qualname__ if isinstance(value, FunctionType | type) else "again")

    def _parts(self, value: Any) -> Iterator[Any]:
        if type(value) in (list, tuple):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif isinstance(value, set | frozenset):
            yield from sorted(map(fingerprint, value))
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield from (str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest())
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_exceptiontable, value.co_consts, value.co_names, value.co_varnames)
        elif isinstance(value, FunctionType):
            yield from self._function_parts(value)
        elif isinstance(value, ModuleType):
            is_own = self._is_own(value.__name__, getattr(value, "__file__", None))
            members = [pair for pair in vars(value).items() if is_own and not pair[0].startswith("__")]
            yield from members if is_own else [_release(value.__name__)]
        elif isinstance(value, type):
            if self._is_own(value.__module__, getattr(sys.modules.get(value.__module__), "__file__", "<cell>")):
                yield from (value.__bases__, *(pair for pair in vars(value).items() if pair[0] not in _BOOKKEEPING))
            else:
                yield from (value.__qualname__, _release(value.__module__))
        elif isinstance(value, property):
            yield value.fget
        else:
            yield from _state(value)

    def _function_parts(self, function: FunctionType) -> Iterator[Any]:
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not yet assigned
                yield cell.cell_contents
        module = str(function.__globals__.get("__name__"))
        if not self._is_own(module, function.__code__.co_filename):
            yield from (function.__qualname__, _release(module))
            return
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__, vars(function))
        for step in _instructions(function.__code__):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in function.__globals__:
                yield function.__globals__[step.argval]
            elif step.opname == "IMPORT_NAME":
                yield _imported_text(step.argval)

    def _is_own(self, module: str, file: str | None) -> bool:
        is_own = module == "__main__" or not _is_library(module, file)
        if is_own:
            self.own_modules.add(module)
        return is_own


def _state(value: Any) -> Iterator[Any]:
    yield type(value)
    with suppress(Exception):
        yield vars(value).get("__wrapped__") or value.__func__
    with suppress(Exception):  # what cannot be pickled, such as a lock, has no state that matters
        reduced = value.__reduce_ex__(4)
        yield from [reduced] if isinstance(reduced, str) else [*reduced[:3], *(list(one or ()) for one in reduced[3:5])]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _imported_text(module: str) -> bytes:
    """A module of the user's that a function imports only when it is called."""
    with suppress(ImportError, ValueError, OSError):
        top = find_spec(module.partition(".")[0])
        if top and (top.origin is None or not _is_library(module, top.origin)) and (spec := find_spec(module)):
            return Path(spec.origin or "").read_bytes()
    return b""


def _is_library(module: str, file: str | None) -> bool:
    if not file or file in ("built-in", "frozen") or file.startswith("<frozen"):
        return True
    is_installed = bool({"site-packages", "dist-packages"} & set(Path(file).parts))
    return is_installed or module.partition(".")[0] == "seahha" or file.startswith(sysconfig.get_path("stdlib"))


def _release(module: str) -> str:
    package = sys.modules.get(module.partition(".")[0])
    return f"{module} {vars(package).get('__version__', '') if package else ''}"
