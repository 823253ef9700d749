"""Writing a file so that a crash leaves the old one or the new one, never half of either."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from seahha.common import SeahhaError, quoted

FilePath = str | os.PathLike[str]


@contextmanager
def opened(path: FilePath, verb: str) -> Iterator[Path]:
    """The path, with any failure to `verb` it turned into our own error."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise SeahhaError(f"Cannot {verb} {quoted(path)}: it is not the path of a file.")
    try:
        yield Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises for an unknown user)
    except OSError as error:
        raise SeahhaError(f"Cannot {verb} {quoted(os.fspath(path), 200)}: {error.strerror or error}.") from None


def write_atomically(path: FilePath, data: bytes) -> None:
    with opened(path, "write") as target:
        if _is_stream(target):
            target.write_bytes(data)
            return
        target = Path(os.path.realpath(target))  # a link stays a link
        with _draft_of(target) as draft:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        sync_folder(target.parent)


def sync_folder(folder: Path) -> None:
    """Make a new name in it outlast a power cut. Windows, and some file systems, have no way to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def check_writable(path: FilePath) -> None:
    """Refuse now what `write_atomically` would refuse after the work is done."""
    with opened(path, "write") as target:
        if not _is_stream(target):
            with _draft_of(Path(os.path.realpath(target))):
                pass


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and not replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    if target.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    draft = target.with_name(f".seahha-{secrets.token_hex(8)}.part")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)
