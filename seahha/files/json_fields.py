"""Strict JSON, one value a line, and reading its fields with every type and range checked."""

import json
import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from seahha.common import SeahhaError, quoted

MAX_TEXT = 2_000
MAX_NAMED_NUMBERS = 1_000
_NOT_FINITE = {"NaN": math.nan, "Infinity": math.inf, "-Infinity": -math.inf}


def json_line(value: Any) -> bytes:
    """JSON has no NaN or infinity, so they are written as the strings "NaN", "Infinity" and "-Infinity"."""
    try:
        text = json.dumps(value, allow_nan=False, separators=(",", ":"))
    except (ValueError, TypeError):
        text = json.dumps(_plain(value), allow_nan=False, separators=(",", ":"))
    return text.encode("ascii") + b"\n"


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value


def parse_line(line: bytes) -> Any:
    try:
        return json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        raise SeahhaError("it is not valid JSON.") from None


class Fields:
    """A JSON object. A field that is left out takes its empty value, if it has one."""

    def __init__(self, value: Any, what: str) -> None:
        if not isinstance(value, dict):
            raise SeahhaError(f"{what} must be an object, not {quoted(value)}.")
        self.values: dict[str, Any] = value

    def _refuse(self, key: str, wanted: str) -> SeahhaError:
        return SeahhaError(f"{key} must be {wanted}, not {quoted(self.values.get(key))}.")

    def text(self, key: str, limit: int = MAX_TEXT) -> str:
        value = self.values.get(key, "")
        if not isinstance(value, str):
            raise self._refuse(key, "text")
        return _encodable(value[:limit])

    def choice(self, key: str, known: Collection[str]) -> str:
        value = self.values.get(key)
        if not isinstance(value, str) or value not in known:
            raise self._refuse(key, f"one of {', '.join(known)}")
        return value

    def flag(self, key: str) -> bool:
        value = self.values.get(key, False)
        if not isinstance(value, bool):
            raise self._refuse(key, "true or false")
        return value

    def whole(self, key: str, low: int, high: int) -> int:
        value = self.values.get(key, 0)
        if type(value) is not int or not low <= value <= high:
            raise self._refuse(key, f"a whole number from {low:,} to {high:,}")
        return value

    def number(self, key: str) -> float:
        return _number(self.values.get(key), key)

    def items(self, key: str, most: int) -> list[Any]:
        values = self.values.get(key, [])
        if not isinstance(values, list) or len(values) > most:
            raise self._refuse(key, f"a list of at most {most:,}")
        return values

    def numbers(self, key: str, most: int) -> tuple[float, ...]:
        return tuple(value if type(value) is float else _number(value, key) for value in self.items(key, most))

    def vector(self, key: str, length: int, low: float, high: float) -> tuple[float, ...]:
        """Exactly `length` numbers in a range, or none at all."""
        values = self.numbers(key, length)
        if values and not (len(values) == length and all(low <= value <= high for value in values)):
            raise self._refuse(key, f"{length} numbers from {low:g} to {high:g}")
        return values

    def index(self, key: str, count: int) -> int | None:
        return None if self.values.get(key) is None else self.whole(key, 0, count - 1)

    def indices(self, key: str, count: int, most: int) -> tuple[int, ...]:
        values = self.items(key, most)
        if values and (set(map(type, values)) != {int} or min(values) < 0 or max(values) >= count):
            raise self._refuse(key, f"a list of steps before {count:,}")
        return tuple(values)

    def named_numbers(self, key: str) -> dict[str, float]:
        values = self.values.get(key, {})
        if not isinstance(values, dict) or len(values) > MAX_NAMED_NUMBERS or any(len(name) > 100 for name in values):
            raise self._refuse(key, "a short table of numbers")
        return {
            _encodable(name): value if type(value) is int and abs(value) < 2**53 else _number(value, key)
            for name, value in values.items()
        }


def _number(value: Any, key: str) -> float:
    if type(value) is float or (type(value) is int and abs(value) < 1e308):
        return float(value)
    if isinstance(value, str) and value in _NOT_FINITE:
        return _NOT_FINITE[value]
    raise SeahhaError(f"{key} must hold numbers, not {quoted(value)}.")


def _encodable(text: str) -> str:
    """JSON can spell half a character, which no page or file could then show."""
    return text.encode("utf-8", "replace").decode("utf-8")
