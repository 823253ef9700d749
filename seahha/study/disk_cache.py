"""Finished work that outlives the server. Whatever goes wrong with the disk only costs the time to compute it again."""

import gzip
import hashlib
import os
import platform
import re
import secrets
import sys
import zlib
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import numpy as np

from seahha.common import APP_ROOT

FOLDER_VARIABLE = "SEAHHA_CACHE"
OFF = "off"
MAX_BYTES = 100_000_000
_BLOCK_BYTES = 4096  # the least that a file takes on most disks
_SLACK = 0.05  # the share of the bound that is written between two looks at the folder's size
_OUR_NAME = re.compile(r"seahha-[0-9a-f]{40}\.(gz|part)")  # nothing else in the folder is ever deleted
_LIBRARIES = ("numpy", "scipy", "scikit-learn", "cma", "pillow")


@cache
def fingerprint() -> str:
    """Of all that decides a result: our code and problems, the numerical libraries, Python and the processor."""
    digest = hashlib.sha256()
    for folder, pattern in ((Path(__file__).parents[1], "*.py"), (APP_ROOT / "problems", "*.*")):
        for path in sorted(folder.rglob(pattern)):
            with suppress(OSError):
                digest.update(path.relative_to(folder).as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
    build = np.show_config(mode="dicts")  # names the BLAS, and the vector instructions in use
    digest.update(repr((sys.version, platform.machine(), build, [*map(_version, _LIBRARIES)])).encode())
    return digest.hexdigest()


class DiskCache:
    """One small file an entry, so that several servers can share the folder with no lock."""

    def __init__(self, folder: Path | None, capacity: int = MAX_BYTES) -> None:
        self._folder, self._capacity = folder, capacity
        self._room = 0.0  # bytes that may be written before the next trim

    def read(self, key: str) -> bytes | None:
        if self._folder is None:
            return None
        name = _name(key)
        path = self._folder / f"{name}.gz"
        try:
            label, _, data = gzip.decompress(path.read_bytes()).partition(b"\n")  # which checks the sum
        except (OSError, EOFError, zlib.error):
            return None
        with suppress(OSError):
            os.utime(path)  # trimming goes by this
        return data if label == name.encode() else None

    def write(self, key: str, data: bytes) -> None:
        if self._folder is None:
            return
        name = _name(key)
        packed = gzip.compress(name.encode() + b"\n" + data, 1)
        draft = self._folder / f"seahha-{secrets.token_hex(20)}.part"
        self._room -= len(packed) + _BLOCK_BYTES
        with suppress(OSError):
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            try:
                draft.write_bytes(packed)
                draft.replace(self._folder / f"{name}.gz")
            finally:
                draft.unlink(missing_ok=True)
            if self._room < 0:
                self._room = _SLACK * self._capacity
                _trim(self._folder, self._capacity - self._room)


def cache_folder() -> Path | None:
    """The folder that the environment names, or else the system's usual one."""
    chosen = os.environ.get(FOLDER_VARIABLE, "").strip()
    if chosen.lower() == OFF:
        return None
    variable, usual = {"win32": ("LOCALAPPDATA", "~/AppData/Local"), "darwin": ("", "~/Library/Caches")}.get(
        sys.platform, ("XDG_CACHE_HOME", "~/.cache")
    )
    try:
        return (Path(chosen) if chosen else Path(os.environ.get(variable) or usual, "seahha")).expanduser()
    except RuntimeError:  # there is no home folder
        return None


def _trim(folder: Path, limit: float) -> None:
    files = []
    for path in folder.iterdir():
        with suppress(OSError):  # another server may be trimming too
            if _OUR_NAME.fullmatch(path.name):
                files.append((path.stat(), path))
    total = 0
    for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
        total += -(-status.st_size // _BLOCK_BYTES) * _BLOCK_BYTES
        if total > limit:
            with suppress(OSError):
                path.unlink()


def _name(key: str) -> str:
    return "seahha-" + hashlib.sha256(f"{fingerprint()} {key}".encode()).hexdigest()[:40]


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return ""
