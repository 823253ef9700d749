"""What every layer shares: the array type, the error type and where the data files live."""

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


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, cut short enough to sit inside a message."""
    try:
        text = repr(value)
    except ValueError:  # Python refuses to print integers of thousands of digits
        return "a huge number"
    return text if len(text) <= limit else text[: limit - 1] + "…"
