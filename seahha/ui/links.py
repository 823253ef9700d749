"""Links: a recipe and a viewpoint as query parameters. The format is in docs/app.md."""

import base64
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from seahha.common import SeahhaError, quoted
from seahha.methods import METHODS
from seahha.player.viewpoint import THROUGH, UNITS, Viewpoint, views_for
from seahha.problems import Problem, builtin_problem, parse_problem
from seahha.search.optimizer import SEARCHES
from seahha.search.settings import Fork, Settings, whole_number
from seahha.ui.recipe import CLASSROOM, HOME_PROBLEM, MAX_BUDGET, MAX_FORKS, Recipe, check_limits

VERSION = 1
MAX_PACKED_PROBLEM = 8000  # characters; longer addresses do not survive many proxies and mail programs
MAX_UNPACKED_PROBLEM = 200_000
MAX_VALUE = 4000


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(float(part) for part in text.split(","))


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split(","))


# The id in a link: the setting that it holds, and how to read it.
_SETTINGS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "method": ("method", str),
    "p": ("probabilities", _numbers),
    "k": ("k", int),
    "seed": ("seed", int),
    "population": ("population", lambda text: None if text == "auto" else int(text)),
    "budget": ("budget", int),
    "radius": ("radius", str),
    "models": ("models", _names),
    "rules": ("rules", _names),
}


@dataclass(frozen=True)
class Link:
    recipe: Recipe
    viewpoint: Viewpoint
    notices: tuple[str, ...]  # one for each value that was left out, saying why


def write_link(recipe: Recipe, viewpoint: Viewpoint) -> dict[str, str]:
    problem = recipe.problem
    link = {"v": str(VERSION)}
    link |= {"problem": problem.id, "dim": str(problem.dim)} if problem.id else {"toml": _pack(problem.source)}
    link |= _write_settings(vars(recipe.settings))
    for name in ("models", "rules"):
        if getattr(recipe.settings, name) == getattr(Settings(), name):
            del link[name]
    if recipe.forks:
        link["forks"] = "~".join(
            "_".join([str(fork.at), *(f"{key}:{text}" for key, text in _write_settings(fork.changes).items())])
            for fork in recipe.forks
        )
    if viewpoint.cursor is not None:
        link["at"] = str(viewpoint.cursor)
    link |= {"by": viewpoint.unit, "view": viewpoint.view}
    if viewpoint.axes:
        link["axes"] = ",".join(str(axis + 1) for axis in viewpoint.axes)
    if viewpoint.through != Viewpoint().through:
        link["through"] = viewpoint.through
    return link


def query_string(recipe: Recipe, viewpoint: Viewpoint) -> str:
    return "?" + urlencode(write_link(recipe, viewpoint), safe=",:")


def fits_in_link(recipe: Recipe) -> bool:
    problem = recipe.problem
    return recipe.opened is None and (bool(problem.id) or len(_pack(problem.source)) <= MAX_PACKED_PROBLEM)


def read_link(link: Mapping[str, str]) -> Link:
    """Keeps every good value; a bad one gives way to the classroom's and gets a notice."""
    notices: list[str] = []

    @contextmanager
    def reading(key: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            cause = str(error) if isinstance(error, SeahhaError) else "It could not be read as a number."
            notices.append(f"The link's {key} = {quoted(link.get(key, ''), 40)} was left out. {cause}")

    def value(key: str) -> str:
        if len(link[key]) > (MAX_PACKED_PROBLEM if key == "toml" else MAX_VALUE):
            raise SeahhaError(f"At {len(link[key]):,} characters it is too long.")
        return link[key]

    if link.get("v", str(VERSION)) != str(VERSION):
        notice = f"This link has version {quoted(link['v'], 20)}, and this seahha reads version {VERSION}. Upgrade it."
        return Link(Recipe.home(), Viewpoint(), (notice,))

    problem, settings, viewpoint = builtin_problem(HOME_PROBLEM), CLASSROOM, Viewpoint()
    forks: tuple[Fork, ...] = ()
    for key in sorted(link, key=_reading_order):
        with reading(key):
            if key == "toml":
                problem = _unpack(value(key))
            elif key == "problem":
                problem = builtin_problem(value(key))
            elif key == "dim" and problem.id == link.get("problem"):
                problem = builtin_problem(problem.id, int(value(key)))
            elif key in _SETTINGS:
                settings = _checked(replace(settings, **_read_setting(key, value(key))))
            elif key == "forks":
                forks = _read_forks(value(key), settings)
            elif key in ("at", "by", "view", "axes", "through"):
                viewpoint = _read_viewpoint(viewpoint, key, value(key), problem)
    return Link(Recipe(problem, settings, forks), viewpoint, tuple(notices))


def _reading_order(key: str) -> int:
    return {"problem": 0, "dim": 1, "toml": 2, "forks": 4}.get(key, 3)


def _write_settings(values: Mapping[str, Any]) -> dict[str, str]:
    def text(value: Any) -> str:
        return ",".join(map(str, value)) if isinstance(value, tuple) else "auto" if value is None else str(value)

    return {key: text(values[name]) for key, (name, _) in _SETTINGS.items() if name in values}


def _read_setting(key: str, text: str) -> dict[str, Any]:
    name, read = _SETTINGS[key]
    return {name: read(text)}


def _checked(settings: Settings) -> Settings:
    check_limits(settings)
    if settings.method not in METHODS:
        raise SeahhaError(f"The methods are {', '.join(METHODS)}.")
    return settings


def _read_forks(text: str, settings: Settings) -> tuple[Fork, ...]:
    if settings.method not in SEARCHES:
        raise SeahhaError(f"A run of {settings.method} cannot be forked.")
    forks: list[Fork] = []
    budget = settings.budget
    for part in text.split("~"):
        at, *pairs = part.split("_")
        changes: dict[str, Any] = {}
        for pair in pairs:
            key, _, value = pair.partition(":")
            if key not in ("p", "k", "radius", "budget"):
                raise SeahhaError(f"A fork can change p, k, radius and budget, not {quoted(key, 20)}.")
            changes |= _read_setting(key, value)
        fork = Fork(at=whole_number("A fork's place", int(at), forks[-1].at if forks else 0, budget), **changes)
        check_limits(fork)
        budget = whole_number("A fork's budget", fork.budget or budget, fork.at, MAX_BUDGET)
        forks.append(fork)
    if len(forks) > MAX_FORKS:
        raise SeahhaError(f"A link can hold at most {MAX_FORKS} forks.")
    return tuple(forks)


def _read_viewpoint(viewpoint: Viewpoint, key: str, text: str, problem: Problem) -> Viewpoint:
    if key == "at":
        return replace(viewpoint, cursor=whole_number("at", int(text), 1, MAX_BUDGET))
    if key == "axes":
        axes = tuple(whole_number("Each axis", int(part), 1, problem.dim) - 1 for part in text.split(","))
        if len(axes) != 2 or axes[0] == axes[1]:
            raise SeahhaError("It must name two different variables by number.")
        return replace(viewpoint, axes=axes)
    name, choices = {"by": ("unit", UNITS), "view": ("view", views_for(problem)), "through": ("through", THROUGH)}[key]
    if text not in choices:
        raise SeahhaError(f"The choices are {', '.join(choices)}.")
    changes: dict[str, Any] = {name: text}
    return replace(viewpoint, **changes)


def _pack(source: str) -> str:
    return base64.urlsafe_b64encode(zlib.compress(source.encode("utf-8"), 9)).decode("ascii").rstrip("=")


def _unpack(text: str) -> Problem:
    unpacker = zlib.decompressobj()
    try:
        source = unpacker.decompress(base64.urlsafe_b64decode(text + "=" * (-len(text) % 4)), MAX_UNPACKED_PROBLEM)
    except (ValueError, zlib.error):
        raise SeahhaError("It is damaged.") from None
    if not unpacker.eof:
        raise SeahhaError("It is cut short, or unpacks to more than a problem may hold.")
    problem = parse_problem(source)
    if problem.objective is None:
        raise SeahhaError("Its problem has no formula to run.")
    return problem
