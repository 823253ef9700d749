"""The values of a lesson or story file, each checked with an error that names it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from seahha.common import SeahhaError, quoted
from seahha.methods.table import check_method
from seahha.search.settings import Settings

Table = dict[str, Any]

_KINDS = {str: "text in quotes", int: "a whole number", bool: "true or false", dict: "a table", list: "a list"}


@dataclass(frozen=True)
class Side:
    label: str
    settings: Settings


def get(table: Table, key: str, kind: type, default: Any = None) -> Any:
    value = table.get(key, default)
    if value is None:
        raise SeahhaError(f"{key} is missing.")
    if type(value) is not kind:
        raise SeahhaError(f"{key} must be {_KINDS[kind]}, not {quoted(value)}.")
    return value


def get_list(table: Table, key: str, kind: type) -> tuple[Any, ...]:
    return tuple(get({f"Each of {key}": item}, f"Each of {key}", kind) for item in get(table, key, list, []))


def get_number(table: Table, key: str, low: float, high: float, default: float | None = None) -> float:
    value = table.get(key, default)
    if value is None:
        raise SeahhaError(f"{key} is missing.")
    if type(value) not in (int, float) or not low <= value <= high:
        raise SeahhaError(f"{key} must be a number from {low:g} to {high:g}, not {quoted(value)}.")
    return float(value)


def check_names(what: str, names: Collection[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise SeahhaError(f"{what} cannot be {quoted(name)}. The choices are {', '.join(known)}.")


def read_side(table: Table) -> Side:
    options = {name: value for name, value in table.items() if name != "label"}
    if "seed" in options:
        raise SeahhaError("Give seed at the top of the file: both sides use the same seeds.")
    settings = Settings.from_options(**options)
    check_method(settings.method, options)
    return Side(get(table, "label", str, settings.method), settings)
