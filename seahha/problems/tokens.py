"""Split a typed formula into tokens, and say where and why when that cannot be done."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from seahha.common import SeahhaError, quoted

MAX_LENGTH = 10_000
MAX_DEPTH = 50

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWER = str.maketrans(_RAISED + "⁻", "0123456789-")
NAME = re.compile(rf"[^\W\d{_RAISED}][^\W{_RAISED}]*")
_TOKEN = re.compile(
    r"(?P<space>[\s\u200b\ufeff]+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<name>√|{NAME.pattern})"
    rf"|(?P<raised>⁻?[{_RAISED}]+)"
    r"|(?P<symbol>\*\*|<=|>=|=<|=>|==|!=|.)",
    re.DOTALL,
)

Kind = Literal["number", "name", "operator", "compare", "open", "close", "comma"]
_SPELLINGS: list[tuple[Kind, str, str]] = [
    ("operator", "+", "+"),
    ("operator", "-", "- − – — ‐ ‑"),
    ("operator", "*", "* × · ⋅ ∙ ∗"),
    ("operator", "/", "/ ÷ ∕ ⁄"),
    ("operator", "**", "** ^ ˆ"),
    ("compare", "<=", "<= =< < ≤ ⩽ ≦"),
    ("compare", ">=", ">= => > ≥ ⩾ ≧"),
    ("compare", "=", "= == != ≠"),
    ("open", "(", "( [ {"),
    ("close", ")", ") ] }"),
    ("comma", ",", ", ;"),
]
_SYMBOLS = {typed: (kind, meaning) for kind, meaning, spellings in _SPELLINGS for typed in spellings.split()}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_HINTS = {
    "|": "Write abs(x) for an absolute value.",
    "%": "Write 0.05 for 5%, or mod(a, b) for a remainder.",
    ".": "Write functions by their plain names, such as sin(x).",
    "\\": "Write plain text rather than LaTeX, such as sqrt(x) / 2.",
    "°": "Angles are in radians: write 30 * pi / 180 for 30°.",
    "&": "Give each constraint a line of its own.",
}


class FormulaError(SeahhaError):
    """A fault at `text[start:end]`. `fixed` is the whole formula with the likely repair, where there is one."""

    def __init__(self, reason: str, text: str = "", start: int = 0, end: int = 0, repair: str | None = None) -> None:
        super().__init__(reason)
        self.reason, self.text, self.start, self.end = reason, text, start, end
        self.fixed = None if repair is None else text[:start] + repair + text[end:]
        self.place = ""  # which formula of a problem, such as "Constraint 2"

    @property
    def pointer(self) -> str:
        """Two lines: the formula around the fault, and carets under it."""
        first, last = max(0, self.start - 36), self.start + 36
        lead = "…" if first else ""
        shown = "".join(letter if letter.isprintable() else " " for letter in self.text[first:last])
        carets = "^" * max(1, min(self.end, last) - self.start)
        return f"{lead}{shown}{'…' if last < len(self.text) else ''}\n{' ' * (len(lead) + self.start - first)}{carets}"

    @property
    def summary(self) -> str:
        return f"{self.place}: {self.reason}" if self.place else self.reason

    def __str__(self) -> str:
        return f"{self.summary}\n{self.pointer}" if self.text.strip() else self.summary


class Token(NamedTuple):
    kind: Kind
    meaning: str
    start: int
    end: int


def plain(name: str) -> str:
    """One spelling for names that look alike, such as x₁ and x1, or the two letters mu."""
    return unicodedata.normalize("NFKC", name)


def tokenize(text: str) -> list[Token]:
    """The tokens of `text`, whose brackets are known to match."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"The formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    tokens = list(_scan(text))
    if not tokens:
        raise FormulaError("The formula is empty.")
    _match_brackets(text, tokens)
    return tokens


def _scan(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        typed, (start, end) = match.group(), match.span()
        if match.lastgroup == "name":
            yield Token("name", plain(typed), start, end)
        elif match.lastgroup in ("number", "raised"):
            if match.lastgroup == "raised":
                yield Token("operator", "**", start, start)
            digits = typed.translate(_LOWER).replace("−", "-")
            if math.isinf(float(digits)):
                raise FormulaError("This number is too large; the limit is about 1e308.", text, start, end)
            yield Token("number", digits, start, end)
        elif match.lastgroup == "symbol":
            if plain(typed) not in _SYMBOLS:
                hint = _HINTS.get(typed, "Use numbers, names, + - * / ^ and brackets.")
                raise FormulaError(f"{quoted(typed)} has no meaning in a formula. {hint}", text, start, end)
            yield Token(*_SYMBOLS[plain(typed)], start, end)


def _match_brackets(text: str, tokens: list[Token]) -> None:
    opened: list[Token] = []
    for token in tokens:
        if token.kind == "open":
            opened.append(token)
            if len(opened) > MAX_DEPTH:
                raise FormulaError(f"Brackets may be nested {MAX_DEPTH} deep at most.", text, token.start, token.end)
        elif token.kind == "close":
            if not opened:
                reason = "This bracket closes nothing. Remove it, or open one before it."
                raise FormulaError(reason, text, token.start, token.end, "")
            closer = _CLOSERS[plain(text[opened.pop().start])]
            if plain(text[token.start]) != closer:
                reason = f"This bracket does not match the one it closes. Write {closer} here."
                raise FormulaError(reason, text, token.start, token.end, closer)
        elif token.kind == "compare" and opened:
            _unclosed(text, opened[-1], len(text[: token.start].rstrip()), "before the comparison")
    if opened:
        _unclosed(text, opened[-1], len(text.rstrip()), "where it should end")


def _unclosed(text: str, bracket: Token, close_at: int, where: str) -> None:
    closer = _CLOSERS[plain(text[bracket.start])]
    error = FormulaError(f"This bracket is never closed. Add {closer} {where}.", text, bracket.start, bracket.end)
    error.fixed = text[:close_at] + closer + text[close_at:]
    raise error
