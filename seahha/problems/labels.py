"""Reading dictionaries, named tuples and pandas objects by their labels. pandas itself is never imported."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seahha.common import SeahhaError, quoted, warn


def default_names(count: int) -> list[str]:
    return [f"x{number}" for number in range(1, count + 1)]


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")


def folded(label: Any) -> str:
    return str(label).strip().casefold()


def labelled(value: Any) -> dict[Any, Any] | None:
    """The entries by label, or None if they have only places. A table of one row or column stands for that."""
    if isinstance(value, Mapping):
        return dict(value)
    if is_frame(value):
        if 1 not in value.shape:
            return None
        is_row = len(value) == 1 and (value.shape[1] > 1 or isinstance(value.columns[0], str))
        value = value.iloc[0] if is_row else value.iloc[:, 0]
    if hasattr(value, "iloc"):
        labels = list(value.index)
    else:
        labels = list(getattr(value, "_fields", None) or getattr(getattr(value, "dtype", None), "names", None) or ())
        if isinstance(value, np.ndarray) and value.ndim:
            return None  # many records, not one
    if not any(isinstance(label, str) for label in labels):
        return None
    if len(set(labels)) < len(labels):
        raise SeahhaError(f"A label is used twice in {quoted(labels, 200)}.")
    return dict(zip(labels, value.tolist() if hasattr(value, "tolist") else value, strict=True))


def find_label(entries: Mapping[Any, Any], *names: str) -> Any:
    """The label that is one of these names, in another case if need be. None if there is none."""
    for name in names:
        found = [name] if name in entries else [label for label in entries if folded(label) == folded(name)]
        if len(found) == 1:
            return found[0]
    return None


def in_order(value: Any, names: Sequence[str], what: str) -> Any:
    """Labelled entries in the order of `names`. Anything else comes back as it is."""
    entries = labelled(value)
    if entries is None:
        return value
    labels = [find_label(entries, name) for name in names]
    if None not in labels and len(set(labels)) == len(labels):
        return [entries[label] for label in labels]
    mismatch = f"{what} has the labels {quoted(list(entries), 200)}, and needs {quoted(list(names), 200)}."
    if isinstance(value, Mapping):
        raise SeahhaError(mismatch)
    if list(names) != default_names(len(names)):  # otherwise the user has named nothing to hold the labels against
        if any(label not in (None, own) for label, own in zip(labels, entries, strict=False)):
            raise SeahhaError(mismatch)
        if len(entries) == len(names):
            warn(f"{mismatch} Its values were read in order.")
    return list(entries.values())
