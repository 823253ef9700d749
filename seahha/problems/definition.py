"""A problem as its author writes it down, before its formulas are read."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from seahha.common import SeahhaError, quoted
from seahha.problems.formula import Constraints, Formula, FormulaReader, Inequality
from seahha.problems.problem import MAX_VARIABLES, Problem, Variable
from seahha.problems.tokens import NAME, FormulaError, plain

MAX_CONSTRAINTS = 100
MAX_CONSTANTS = 200
MAX_NAME = 100
DEFAULT_NAME = "Your problem"


class Rule(NamedTuple):
    """A constraint as typed, and the name it goes by, if any."""

    formula: str
    name: str = ""


@dataclass(frozen=True)
class Definition:
    variables: tuple[Variable, ...]
    name: str = DEFAULT_NAME
    description: str = ""
    formula: str | None = None  # None when the values are measured
    maximize: bool = False
    measure: str = "f"
    unit: str = ""
    rules: tuple[Rule, ...] = ()
    constants: Mapping[str, float] = field(default_factory=dict)
    optimum: float | None = None
    optimum_at: tuple[tuple[float, ...], ...] = ()

    def read_formulas(self) -> tuple[Formula | None, list[tuple[str, Inequality]]]:
        """The objective, and each inequality with its name."""
        self._check_sizes()
        self._check_names()
        reader = FormulaReader([variable.name for variable in self.variables], self.constants)
        with _placed("Objective"):
            objective = None if self.formula is None else reader.objective(self.formula)
        named = []
        for number, rule in enumerate(self.rules, start=1):
            with _placed(f"Constraint {number}"):
                parts = reader.constraint(rule.formula)
            for part in parts:
                text = " ".join(part.text.split())
                named.append((f"{rule.name} ({text})" if rule.name and len(parts) > 1 else rule.name or text, part))
            _at_most(len(named), MAX_CONSTRAINTS, "constraints")
        return objective, named

    def build(self, source: str) -> Problem:
        objective, named = self.read_formulas()
        constraints = Constraints(tuple(inequality for _, inequality in named)) if named else None
        return Problem(
            name=self.name,
            variables=self.variables,
            description=self.description,
            objective=objective,
            constraints=constraints,
            margins=constraints.margins if constraints else None,
            constraint_names=_distinct([name for name, _ in named]),
            maximize=self.maximize,
            measure=self.measure,
            unit=self.unit,
            optimum=self.optimum,
            optimum_at=self.optimum_at,
            source=source,
        )

    def _check_sizes(self) -> None:
        if not self.variables:
            raise SeahhaError("A problem needs at least one variable.")
        _at_most(len(self.variables), MAX_VARIABLES, "variables")
        _at_most(len(self.rules), MAX_CONSTRAINTS, "constraints")
        _at_most(len(self.constants), MAX_CONSTANTS, "constants")

    def _check_names(self) -> None:
        seen = set()
        for name in [*(variable.name for variable in self.variables), *self.constants]:
            if not name or name != name.strip() or not name.isprintable() or len(name) > MAX_NAME:
                raise SeahhaError(
                    f"{quoted(name)} cannot be a name: use 1 to {MAX_NAME} visible characters, with no space at an end."
                )
            if plain(name) in seen:
                raise SeahhaError(f"The name {quoted(name)} is used twice. Give each variable and constant its own.")
            seen.add(plain(name))
        for name in self.constants:
            if not NAME.fullmatch(name):
                raise SeahhaError(f"Constant {quoted(name)} needs a name of letters, digits and _, such as k_1.")


def _at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise SeahhaError(f"A problem may have {limit} {things} at most, and this one has {count:,}.")


def _distinct(names: list[str]) -> tuple[str, ...]:
    """Names head columns and legends, so equal ones are numbered."""
    return tuple(name if names.count(name) == 1 else f"{name} [{number}]" for number, name in enumerate(names, start=1))


@contextmanager
def _placed(place: str) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        error.place = place
        raise
