"""A run's evaluations as a table for a spreadsheet."""

from typing import Any

from seahha.search.run import Run


def evaluations_csv(run: Run) -> bytes:
    """One row an evaluation, at full precision. The byte-order mark tells Excel that it is UTF-8."""
    frame = run.to_frame()
    frame["note"] = frame["note"].map(_as_text)
    text: str = frame.to_csv(index=False, header=[_as_text(name) for name in frame.columns], lineterminator="\r\n")
    return text.encode("utf-8-sig", "replace")


def _as_text(text: Any) -> str:
    """A spreadsheet would run text that starts like a formula. A leading apostrophe keeps it text."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else str(text)
