"""Check the order of a formula's tokens, so that every fault is named in the user's own text."""

import difflib
import re
from collections.abc import Collection
from dataclasses import dataclass

from seahha.common import quoted
from seahha.problems.operations import ALIASES, FUNCTIONS, function_name
from seahha.problems.tokens import NAME, FormulaError, Token


@dataclass
class _Bracket:
    function: Token | None
    arguments: int = 1


def is_call(tokens: list[Token], index: int) -> bool:
    opens = index + 1 < len(tokens) and tokens[index + 1].kind == "open"
    return opens and tokens[index].kind == "name" and function_name(tokens[index].meaning) is not None


def check_order(text: str, tokens: list[Token], names: Collection[str], unknown: str) -> None:
    """Values and operators must alternate, names be known, and functions get the arguments they take."""
    brackets: list[_Bracket] = []
    after_value = False
    for index, token in enumerate(tokens):
        if token.kind in ("number", "name", "open"):
            if after_value:
                raise _missing_operator(text, tokens[index - 1], token)
            if token.kind == "open":
                brackets.append(_Bracket(tokens[index - 1] if index and is_call(tokens, index - 1) else None))
            elif token.kind == "name" and not is_call(tokens, index) and token.meaning not in names:
                raise _unknown_name(text, tokens, index, names, unknown)
            after_value = token.kind != "open" and not is_call(tokens, index)
        elif not after_value:
            if token.meaning not in ("+", "-"):
                raise FormulaError("A number or a name is missing before this.", text, token.start, token.end)
        elif token.kind == "close":
            _check_arguments(text, brackets.pop(), token)
        else:
            if token.kind == "comma":
                _count_argument(text, token, brackets)
            after_value = False
    if not after_value:
        raise FormulaError("A number or a name is missing after this.", text, tokens[-1].start, tokens[-1].end)


def _missing_operator(text: str, left: Token, right: Token) -> FormulaError:
    before, after = text[left.start : left.end], text[right.start : right.end]
    if left.kind == right.kind == "number":
        reason = "Two numbers stand side by side. Join them into one, or put an operator between them."
        return FormulaError(reason, text, left.start, right.end)
    reason = f"An operator is missing. To multiply, write {before[-30:]}*{after[:30]}."
    return FormulaError(reason, text, left.start, right.end, f"{before}*{after}")


def _count_argument(text: str, comma: Token, brackets: list[_Bracket]) -> None:
    function = brackets[-1].function if brackets else None
    takes = 1 if function is None else FUNCTIONS[function_name(function.meaning) or ""].arguments
    if takes == 1 and comma.start and re.match(r"\d,\d", text[comma.start - 1 :]):
        raise FormulaError("Write decimals with a point, and thousands with no mark.", text, comma.start, comma.end)
    if function is None:
        raise FormulaError("A comma belongs only between a function's arguments.", text, comma.start, comma.end)
    brackets[-1].arguments += 1


def _check_arguments(text: str, bracket: _Bracket, closer: Token) -> None:
    if bracket.function is None:
        return
    name = function_name(bracket.function.meaning) or ""
    takes = FUNCTIONS[name].arguments
    if bracket.arguments == takes or (takes is None and bracket.arguments > 1):
        return
    wanted = {1: "one argument", 2: "two arguments", None: "two or more arguments"}[takes]
    hint = " For another base, write ln(x) / ln(base)." if name == "ln" else ""
    reason = f"{bracket.function.meaning} takes {wanted}, not {bracket.arguments}.{hint}"
    raise FormulaError(reason, text, bracket.function.start, closer.end)


def _unknown_name(text: str, tokens: list[Token], index: int, names: Collection[str], unknown: str) -> FormulaError:
    token = tokens[index]
    name, following = token.meaning, tokens[index + 1] if index + 1 < len(tokens) else None
    if function_name(name):
        reason = f"{name} needs brackets round its argument, as in {name}(x)."
        if following is None or following.kind not in ("name", "number"):
            return FormulaError(reason, text, token.start, token.end)
        return FormulaError(reason, text, token.start, following.end, f"{name}({following.meaning})")
    for known in names:
        if not NAME.fullmatch(known) and text.startswith(known, token.start):
            reason = f"A name in a formula holds only letters, digits and _. Rename the variable {quoted(known)}."
            return FormulaError(reason, text, token.start, token.start + len(known))
    called = following is not None and following.kind == "open"
    usable = [known for known in names if NAME.fullmatch(known)]
    guess = _guess(name, usable, [*FUNCTIONS, *ALIASES] if called else usable)
    if guess:
        advice = f"Did you mean {guess}?"
    elif called:
        advice = f"The functions are {', '.join(FUNCTIONS)}."
    else:
        advice = unknown
    reason = f"{quoted(name)} is not a known {'function' if called else 'name'}. {advice}"
    return FormulaError(reason, text, token.start, token.end, guess)


def _guess(name: str, values: list[str], candidates: list[str]) -> str | None:
    by_lower = {candidate.lower(): candidate for candidate in reversed(candidates)}
    if name.lower() in by_lower:
        return by_lower[name.lower()]
    for value in values:
        rest = name.removeprefix(value)
        if rest != name and (rest in candidates or rest in values):
            return f"{value}*{rest}"
    close = difflib.get_close_matches(name.lower()[:60], by_lower, n=1)
    return by_lower[close[0]] if close else None
