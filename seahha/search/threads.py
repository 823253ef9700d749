"""Linear algebra on one thread: our matrices are too small to gain from more, and results must not depend on it."""

import threading
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _libraries() -> list[Any]:
    import scipy.linalg  # noqa: F401 (its BLAS must be loaded to be found, and the models load it only on first use)

    return ThreadpoolController().select(user_api="blas").lib_controllers


def _set_threads(library: Any, count: int) -> None:
    library.set_num_threads(count)
    # Recent threadpoolctl would from now on ignore every other thread, and the app computes on many.
    if hasattr(library, "clear_controlling_thread"):
        library.clear_controlling_thread()


class _OneThread:
    """The limit is process-wide, so the first caller sets it and the last lifts it. It is entered at every step."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limited: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                counts = ((library, library.get_num_threads()) for library in _libraries())
                self._limited = [(library, count) for library, count in counts if count and count > 1]
                for library, _ in self._limited:
                    _set_threads(library, 1)
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                for library, count in self._limited:
                    _set_threads(library, count)


_LIMIT = _OneThread()


def one_blas_thread() -> _OneThread:
    """Use as `with one_blas_thread():`."""
    return _LIMIT
