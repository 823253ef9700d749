"""Read a typed formula into a flat list of steps, and evaluate it on arrays.

Python's `ast` sees only a skeleton of checked tokens, to settle precedence. Nothing is compiled or executed, and all
arithmetic is in floating point, so 9^9^9^9 overflows at once instead of running for ever.
"""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from seahha.common import Array
from seahha.problems.grammar import check_order, is_call
from seahha.problems.operations import CONSTANTS, FUNCTIONS, OPERATORS, function_name
from seahha.problems.tokens import FormulaError, Token, plain, tokenize

MAX_CHAIN = 700  # operations that each wait for the last, such as the terms of one sum

_BINARY = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_TOO_LONG = f"The formula chains more than {MAX_CHAIN} operations. Group some of them in brackets."


class Step(NamedTuple):
    """One step in postfix order: push a value, or apply an operation to the last `takes` values."""

    kind: Literal["number", "constant", "variable", "operator", "function"]
    name: str
    payload: Any  # the number, the variable's column, or what to call
    takes: int = 0


@dataclass(frozen=True)
class Formula:
    text: str
    steps: tuple[Step, ...]

    def __call__(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            value = _without_infinities(self.evaluate(x.T))
        return value if x.ndim == 1 else np.full(x.shape[:-1], value.T)  # a constant formula has no shape of its own

    def evaluate(self, columns: Array) -> Any:
        stack: list[Any] = []
        for kind, _, payload, takes in self.steps:
            if takes:
                stack[-takes:] = [payload(*stack[-takes:])]
            else:
                stack.append(columns[payload] if kind == "variable" else payload)
        return stack[0]


@dataclass(frozen=True)
class Inequality:
    """`small <= large`, whichever way round it was typed."""

    text: str
    small: Formula
    large: Formula
    flipped: bool  # typed with >=


@dataclass(frozen=True)
class Constraints:
    inequalities: tuple[Inequality, ...]

    def __call__(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            small, large = self._sides(x)
            return _without_infinities(small - large)

    def margins(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            small, large = self._sides(x)
            size = np.maximum(np.abs(small), np.abs(large))
            return _without_infinities((large - small) / np.where(size == 0, 1, size))

    def _sides(self, x: Array) -> tuple[Array, Array]:
        columns = x.T
        small, large = np.empty((2, len(self.inequalities), *columns.shape[1:]))
        for index, inequality in enumerate(self.inequalities):
            small[index] = inequality.small.evaluate(columns)
            large[index] = inequality.large.evaluate(columns)
        return small.T, large.T


def _without_infinities(values: Any) -> Any:
    return values + (values - values)


class FormulaReader:
    """Reads the formulas of one problem. Its variables and constants may reuse a built-in name such as e."""

    def __init__(
        self,
        variables: Sequence[str],
        constants: Mapping[str, float] | None = None,
        unknown: str = "Add it as a variable or a constant.",
    ) -> None:
        self._unknown = unknown  # the advice for a name that is like no other
        self._values = {plain(name): Step("variable", plain(name), column) for column, name in enumerate(variables)}
        for name, value in [*(constants or {}).items(), *CONSTANTS.items()]:
            self._values.setdefault(plain(name), Step("constant", plain(name), np.float64(value)))

    def objective(self, text: str) -> Formula:
        tokens = self._without_heading(self._tokens(text))
        for token in tokens:
            if token.kind == "compare":
                reason = "An objective is one value, with no comparison. Put limits among the constraints."
                raise FormulaError(reason, text, token.start, token.end)
        check_order(text, tokens, self._values, self._unknown)
        return self._formula(text, tokens)

    def constraint(self, text: str) -> list[Inequality]:
        """One inequality for each comparison, so `1 <= x <= 2` gives two."""
        tokens = self._tokens(text)
        check_order(text, tokens, self._values, self._unknown)
        cuts = [index for index, token in enumerate(tokens) if token.kind == "compare"]
        if not cuts:
            end = tokens[-1].end
            raise FormulaError("A constraint needs <= or >=, as in a + b <= 10.", text, end, end)
        sides = [tokens[start + 1 : end] for start, end in pairwise([-1, *cuts, len(tokens)])]
        inequalities = []
        for cut, (left, right) in zip(cuts, pairwise(sides), strict=True):
            sign = tokens[cut]
            if sign.meaning == "=":
                reason = (
                    "A search almost never meets an exact equality. Allow a band, as in 9.9 <= a + b <= 10.1, "
                    "or solve for one variable and remove it."
                )
                raise FormulaError(reason, text, sign.start, sign.end)
            flipped = sign.meaning == ">="
            small, large = (self._formula(text, side) for side in ((right, left) if flipped else (left, right)))
            inequalities.append(Inequality(text[left[0].start : right[-1].end], small, large, flipped))
        return inequalities

    def _tokens(self, text: str) -> list[Token]:
        """The tokens, with a spreadsheet's PI() read as pi."""
        tokens: list[Token] = []
        for token in tokenize(text):
            tokens.append(token)
            if [recent.meaning.lower() for recent in tokens[-3:]] == ["pi", "(", ")"]:
                tokens[-3:] = [tokens[-3]._replace(end=token.end)]
        return tokens

    def _without_heading(self, tokens: list[Token]) -> list[Token]:
        """Drop a leading `=`, `cost =` or `f(x, y) =`."""
        for index, token in enumerate(tokens[:-1]):
            if token.meaning == "=" and (index == 0 or tokens[0].meaning not in self._values):
                return tokens[index + 1 :]
            if token.kind not in ("name", "open", "close", "comma"):
                break
        return tokens

    def _formula(self, text: str, tokens: list[Token]) -> Formula:
        # The skeleton names each value and function by its token's index: no text of the user's reaches `ast`.
        words = [
            f"t{index}" if token.kind in ("name", "number") else token.meaning for index, token in enumerate(tokens)
        ]
        try:
            tree = ast.parse(" ".join(words), mode="eval").body
        except (RecursionError, MemoryError):
            raise FormulaError(_TOO_LONG) from None
        steps = []
        waiting = [(tree, 0)]
        while waiting:
            node, depth = waiting.pop()
            if depth > MAX_CHAIN:
                raise FormulaError(_TOO_LONG)
            step, operands = self._step(node, tokens)
            steps += [step] if step else []
            waiting += [(operand, depth + 1) for operand in operands]
        return Formula(text[tokens[0].start : tokens[-1].end], tuple(reversed(steps)))

    def _step(self, node: ast.expr, tokens: list[Token]) -> tuple[Step | None, list[ast.expr]]:
        match node:
            case ast.BinOp(left, op, right) if type(op) in _BINARY:
                symbol = _BINARY[type(op)]
                return Step("operator", symbol, OPERATORS[symbol], 2), [left, right]
            case ast.UnaryOp(ast.USub(), operand):
                return Step("operator", "negate", OPERATORS["negate"], 1), [operand]
            case ast.UnaryOp(ast.UAdd(), operand):
                return None, [operand]
            case ast.Call(ast.Name(word), arguments, []) if is_call(tokens, int(word[1:])):
                name = function_name(tokens[int(word[1:])].meaning) or ""
                return Step("function", name, FUNCTIONS[name].apply, len(arguments)), arguments
            case ast.Name(word):
                token = tokens[int(word[1:])]
                if token.kind == "number":
                    return Step("number", token.meaning, np.float64(token.meaning)), []
                return self._values[token.meaning], []
        raise FormulaError("A formula holds only numbers, names, + - * / ^, brackets and the listed functions.")
