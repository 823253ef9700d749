"""A problem as it stands in the form, which may be unfinished or wrong."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seahha.common import SeahhaError, quoted
from seahha.problems import Problem, parse_problem
from seahha.problems.definition import DEFAULT_NAME, MAX_CONSTANTS, Definition, Rule
from seahha.problems.formula import FormulaReader
from seahha.problems.problem import Variable
from seahha.problems.tokens import FormulaError
from seahha.problems.toml_file import write_definition

COLUMNS = ("name", "low", "high", "unit", "label", "integer")


@dataclass
class Draft:
    origin: Definition  # what the form was last filled from
    name: str
    description: str
    rows: list[dict[str, Any]]  # the table of variables; an empty cell is None
    maximize: bool
    measure: str
    unit: str
    formula: str | None
    constraints: str  # one a line, with an optional "name:" in front
    constants: str  # one "name = value" a line
    edited: bool = False  # since it was filled or saved

    @classmethod
    def of(cls, definition: Definition) -> "Draft":
        return cls(
            origin=definition,
            name=definition.name,
            description=definition.description,
            rows=[_row(variable) for variable in definition.variables],
            maximize=definition.maximize,
            measure=definition.measure,
            unit=definition.unit,
            formula=definition.formula,
            constraints=_constraint_lines(definition.rules),
            constants="\n".join(f"{name} = {_typed(value)}" for name, value in definition.constants.items()),
        )

    def definition(self) -> Definition:
        filled = [(number, row) for number, row in enumerate(self.rows, start=1) if _is_filled(row)]
        mathematics = replace(
            self.origin,
            variables=tuple(_variable(number, row) for number, row in filled),
            maximize=self.maximize,
            formula=self.formula,
            rules=self.rules(),
            constants=_constants(self.constants),
        )
        if mathematics != self.origin:  # a known optimum belongs to the problem as it was
            mathematics = replace(mathematics, optimum=None, optimum_at=())
        return replace(
            mathematics,
            name=self.name.strip() or DEFAULT_NAME,
            description=self.description.strip(),
            measure=self.measure.strip() or ("result" if self.formula is None else "f"),
            unit=self.unit.strip(),
        )

    def checked_problem(self) -> Problem:
        definition = self.definition()
        definition.read_formulas()  # first as typed, so that a fault points into the visitor's own text
        return parse_problem(write_definition(definition))

    def problem(self) -> Problem | None:
        """None while there is a fault."""
        try:
            return self.checked_problem()
        except SeahhaError:
            return None

    def rules(self) -> tuple[Rule, ...]:
        parts = (line.rpartition(":") for line in self.constraints.splitlines() if line.strip())
        return tuple(Rule(formula.strip(), name.strip()) for name, _, formula in parts)

    def repair(self, error: FormulaError) -> None:
        """Take the fix that the error suggests."""
        if error.fixed is None:
            return
        if error.text == self.formula:
            self.formula = error.fixed
        rules = [rule._replace(formula=error.fixed) if rule.formula == error.text else rule for rule in self.rules()]
        self.constraints = _constraint_lines(tuple(rules))


def edited_rows(rows: list[dict[str, Any]], edits: dict[str, Any]) -> list[dict[str, Any]]:
    """The table of variables after the edits that Streamlit's data editor reports."""
    changed = [row | edits.get("edited_rows", {}).get(str(place), {}) for place, row in enumerate(rows)]
    kept = [row for place, row in enumerate(changed) if place not in edits.get("deleted_rows", ())]
    return [{column: row.get(column) for column in COLUMNS} for row in [*kept, *edits.get("added_rows", ())]]


def _constraint_lines(rules: tuple[Rule, ...]) -> str:
    return "\n".join(f"{rule.name}: {rule.formula}" if rule.name else rule.formula for rule in rules)


def _typed(value: float) -> str:
    return repr(value).removesuffix(".0")


def _row(variable: Variable) -> dict[str, Any]:
    return vars(variable) | {"low": _typed(variable.low), "high": _typed(variable.high)}


def _is_filled(row: dict[str, Any]) -> bool:
    return any(row[column] not in (None, "") for column in ("name", "low", "high"))


def _variable(number: int, row: dict[str, Any]) -> Variable:
    name, unit, label = (str(row[column] or "").strip() for column in ("name", "unit", "label"))
    if not name:
        raise SeahhaError(f"The variable in row {number} needs a name.")
    if not (row["low"] and row["high"]):
        raise SeahhaError(f"Variable {quoted(name)} needs both a minimum and a maximum.")
    low, high = (_value(row[column], f"The range of {quoted(name)}", {}) for column in ("low", "high"))
    return Variable(name, low, high, unit, label, bool(row["integer"]))


def _constants(text: str) -> dict[str, float]:
    constants: dict[str, float] = {}
    for line in filter(str.strip, re.split(r"\n|[,;]\s*(?=\w+\s*=)", text)):
        name, _, formula = (part.strip() for part in line.partition("="))
        if not (name and formula):
            raise SeahhaError(f"Write each constant as name = value, such as g = 9.81, not {quoted(line)}.")
        if name in constants:
            raise SeahhaError(f"Constant {quoted(name)} is given twice.")
        if len(constants) == MAX_CONSTANTS:
            raise SeahhaError(f"A problem may have {MAX_CONSTANTS} constants at most.")
        constants[name] = _value(formula, f"Constant {quoted(name)}", constants)
    return constants


def _value(text: str, what: str, constants: dict[str, float]) -> float:
    """A number, which may be typed as arithmetic such as 2*pi."""
    try:
        value = float(FormulaReader([], constants).objective(text)(np.empty(0)))
    except FormulaError as error:
        unknown_name = "not a known name" in error.reason
        raise SeahhaError(f"{what}: {f'{quoted(text)} is not a number.' if unknown_name else error.reason}") from None
    if math.isnan(value):
        raise SeahhaError(f"{what}: {quoted(text)} has no finite value.")
    return value
