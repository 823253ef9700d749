"""A file that one holder at a time may write. The system lifts the lock when its holder dies, and anyone may read."""

import errno
import io
import os
import sys
from contextlib import suppress
from pathlib import Path

_WINDOWS_LOCKED_BYTE = 2**31 - 2  # Windows bars reading a locked byte, so it lies past the largest run file
_held: set[io.FileIO] = set()


def open_locked(path: Path) -> io.FileIO:
    """Opens the file, or makes it. Raises BlockingIOError at once if it has another holder."""
    file = io.FileIO(os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666), "r+")
    try:
        _set_lock(file, held=True)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES, errno.EDEADLK):  # else this file system has no locks
            file.close()
            raise BlockingIOError(errno.EAGAIN, "another run is writing to it. Wait for it, or stop it") from None
    _held.add(file)
    file.seek(0)
    return file


def close_locked(file: io.FileIO) -> None:
    _held.discard(file)
    with suppress(OSError, ValueError), file:
        _set_lock(file, held=False)


def _set_lock(file: io.FileIO, held: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        file.seek(_WINDOWS_LOCKED_BYTE)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        # Not lockf, which ends when this process closes any copy of the file, as seahha.load does.
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)


def _leave_to_parent() -> None:
    """A forked child shares its parent's locks, and would keep them after the parent was killed."""
    while _held:
        _held.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)
