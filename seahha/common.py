"""What every layer shares: the array type, errors and warnings, and where the data files live."""

import inspect
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Rows = NDArray[np.intp]

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries app.py, pages/, problems/ and lessons/ inside the package; a clone has them beside it.
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent


class SeahhaError(ValueError):
    """Input that seahha refuses. The message names the cause and is fit to show to a user."""


class SeahhaWarning(UserWarning):
    """Something that is probably a mistake, though the work can go on."""


def warn(message: str) -> None:
    """Warn at the line of the user's code that called seahha."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("seahha."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SeahhaWarning, stacklevel=level)


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, cut short enough to sit inside a message."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print integers of thousands of digits
        return "a huge number"
    return text if len(text) <= limit else text[: limit - 1] + "…"
