"""Numbers and users' words, made ready to show."""

import html
import math
import re
from decimal import Decimal
from functools import lru_cache

from seahha.problems.problem import Problem

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_DECIMALS = 6


@lru_cache(maxsize=4096)  # captions quote the same points again and again
def number(value: float, digits: int = 4) -> str:
    """Significant digits and a real minus sign. Only what is too small or large to write out gets a power of ten."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    text = f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e7 else f"{value + 0.0:,.{digits}g}"
    if "e" in text:
        text = f"{Decimal(text):f}"
        if abs(value) >= 1 or len(text.partition(".")[2]) > _MOST_DECIMALS:
            return power_of_ten(value, digits)
    return text.replace("-", "−")


def power_of_ten(value: float, digits: int) -> str:
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    factor = f"{float(mantissa):.{digits}g}×".replace("-", "−")
    return f"{'' if factor == '1×' else factor}10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def amount(problem: Problem, value: float, digits: int = 5) -> str:
    """A value of the objective with its unit. Not yet escaped."""
    if 0 < abs(value) < 1e-3 and digits <= 6:  # further digits of a tiny value are only clutter
        digits = 2
    if problem.unit in ("$", "£", "€"):
        return problem.unit + number(value, 4 if abs(value) >= 1000 else digits)
    return f"{number(value, digits)} {problem.unit}".rstrip()


def plotly_text(text: str) -> str:
    """Keeps a user's text from being read as Plotly's tags or %{templates}."""
    return html.escape(text, quote=False).replace("%{", "%\u200b{")


def html_text(text: str) -> str:
    return html.escape(text)


def markdown_text(text: str) -> str:
    """Keeps a user's text from being read as Markdown, LaTeX, a link or one of Streamlit's :directives:."""
    # Streamlit finds links and emoji after unescaping, so those are broken with a word joiner instead.
    unlinked = re.sub(r"(:|@|www)(?=\S)", "\\1\u2060", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", unlinked)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
