"""Tune's state: the conditions that every run shares, the pinned settings, and the sidebar's."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from seahha.common import SeahhaError
from seahha.figures.palette import SERIES
from seahha.problems import Problem
from seahha.search.settings import MIN_POPULATION, Settings, whole_number
from seahha.study.tuning import ABLATIONS, SWEEP_SEEDS, SWEEPS, TRIANGLE_SEEDS, Changes, Suite, changed, label_of
from seahha.ui.jobs import MAX_BUDGET, MAX_SEEDS
from seahha.ui.links import (
    read_problem,
    read_settings,
    same_problem,
    write_changes,
    write_problem,
    write_settings,
)
from seahha.ui.recipe import CLASSROOM, MAX_POPULATION
from seahha.ui.state.link import Link, Values
from seahha.ui.state.page_state import ChosenProblem, PageState
from seahha.ui.study_state import GROUPS, MAX_PINS, StudyOrders, group_problems, read_group_dim, read_pin

MIN_BUDGET = 10
MIN_SEEDS = 3
VIEWS = {"pins": "Side by side", "triangle": "Probability triangle", "sweeps": "k and radius"}
DETAILS = {3: "Coarse", 6: "Medium", 12: "Fine"}  # steps along a side of the triangle

_FIRST_SEEDS = {"pins": 12, "triangle": TRIANGLE_SEEDS, "sweeps": SWEEP_SEEDS}  # so that each starts unasked
_CHECK_IDS = {"triangle": "checked", "sweeps": "checked.sweeps"}
_DRAFT_IDS = ("p", "k", "radius")
_MAX_LABEL = 80


@dataclass(frozen=True)
class Pin:
    changes: Changes
    colour: str


@dataclass
class TuneState(PageState):
    page = "tune"

    problem: Problem
    group: str  # a suite to score over, in place of the problem
    group_dim: int
    view: str
    base: Settings
    seeds: int | None  # None until the visitor sets them, for every view
    pins: dict[str, Pin]  # by label
    draft: Changes  # the sidebar's setting
    detail: int
    chosen: dict[str, str]  # the label last clicked in the triangle and in each sweep
    checked: dict[str, str]  # by view, the id of the study whose winner the visitor asked to have checked
    orders: StudyOrders = field(default_factory=StudyOrders)

    @classmethod
    def read(cls, link: Link) -> Self:
        """A newcomer finds the paper's mix pinned against the same search with no surrogate."""
        first_pins = {label_of(one): Pin(one, SERIES[place]) for place, one in enumerate(({}, ABLATIONS[0]))}
        base = replace(
            read_settings(link, CLASSROOM, ("k", "radius")),
            budget=link.whole("budget", MIN_BUDGET, MAX_BUDGET, CLASSROOM.budget),
            population=link.whole("population", MIN_POPULATION, MAX_POPULATION, CLASSROOM.population_size),
        )
        spots = {name: link.values.get(f"spot.{name}", "")[:_MAX_LABEL] for name in ("triangle", *SWEEPS)}
        return cls(
            problem=read_problem(link),
            group=link.choice("group", GROUPS, "one"),
            group_dim=read_group_dim(link),
            view=link.choice("view", VIEWS, "pins"),
            base=base,
            seeds=link.whole("seeds", MIN_SEEDS, MAX_SEEDS, 0) or None,
            pins=link.read("pins", _read_pins, first_pins),
            draft=link.read("draft", lambda text: read_pin(text, _DRAFT_IDS), {}),
            detail=link.choice("detail", DETAILS, 6),
            chosen={name: label for name, label in spots.items() if label},
            checked={view: link.values[key][:12] for view, key in _CHECK_IDS.items() if link.values.get(key)},
            orders=StudyOrders.read(link),
        )

    def write(self) -> Values:
        pins = (
            f"{SERIES.index(pin.colour) + 1}_{write_changes(pin.changes)}".rstrip("_") for pin in self.pins.values()
        )
        return {
            **write_problem(self.problem),
            **({} if self.group == "one" else {"group": self.group, "group_dim": self.group_dim}),
            "view": self.view,
            **write_settings({name: getattr(self.base, name) for name in ("budget", "population", "k", "radius")}),
            "seeds": self.seeds,
            "pins": "~".join(pins),
            "draft": write_changes(self.draft) or None,
            "detail": self.detail,
            **{f"spot.{name}": label for name, label in sorted(self.chosen.items())},
            **{key: self.checked.get(view) for view, key in _CHECK_IDS.items()},
            **self.orders.write(),
        }

    def enter(self, chosen: ChosenProblem) -> None:
        if chosen.current and not same_problem(chosen.current, self.problem):
            self.problem, self.group = chosen.current, "one"

    def choose_group(self, group: str | None = None, dim: int | None = None) -> None:
        self.group, self.group_dim = group or self.group, dim or self.group_dim

    @property
    def suite(self) -> Suite:
        return Suite((self.problem,)) if self.group == "one" else Suite.of(group_problems(self.group, self.group_dim))

    @property
    def seed_count(self) -> int:
        return self.seeds or _FIRST_SEEDS[self.view]

    @property
    def linked_problem(self) -> Problem:
        return self.problem

    @property
    def unsaved(self) -> bool:
        return self.problem.source in self.orders.unsaved

    @property
    def entrants(self) -> dict[str, Pin]:
        """The pins, then the sidebar's setting if it is something else."""
        draft = {label_of(self.draft): Pin(self.draft, self._free_colour())} if self.draft or not self.pins else {}
        return self.pins | {label: pin for label, pin in draft.items() if label not in self.pins}

    def settings(self, changes: Changes) -> Settings:
        return changed(self.base, changes)

    def changes_of(self, settings: Settings) -> Changes:
        return {name: value for name, value in vars(settings).items() if value != getattr(self.base, name)}

    def edit(self, **changes: Any) -> None:
        self.draft = self.changes_of(replace(self.settings(self.draft), **changes))

    def pin(self, changes: Changes) -> None:
        label = label_of(changes)
        if label not in self.pins and len(self.pins) >= MAX_PINS:
            raise SeahhaError(f"Up to {MAX_PINS} settings can be pinned. Unpin one first.")
        self.pins = self.pins | {label: self.pins.get(label) or Pin(changes, self._free_colour())}

    def unpin(self, label: str) -> None:
        self.pins = {other: pin for other, pin in self.pins.items() if other != label}
        if label == label_of(self.draft):
            self.draft = {}

    def _free_colour(self) -> str:
        return next(colour for colour in SERIES if all(pin.colour != colour for pin in self.pins.values()))


def _read_pins(text: str) -> dict[str, Pin]:
    parts = [part.partition("_") for part in text.split("~") if part]
    if len(parts) > MAX_PINS:
        raise SeahhaError(f"Up to {MAX_PINS} settings can be pinned.")
    pins = [
        Pin(read_pin(changes), SERIES[whole_number("A pin's colour", int(place), 1, len(SERIES)) - 1])
        for place, _, changes in parts
    ]
    return {label_of(pin.changes): pin for pin in pins}
