"""Numbers and users' words, made ready to show."""

import html
import math
import re

from seahha.problems.problem import Problem


def number(value: float, digits: int = 4) -> str:
    """Significant digits, a real minus sign, and no exponent for everyday sizes."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    return _tidy(f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e7 else f"{value + 0.0:,.{digits}g}")


def scientific(value: float, decimals: int) -> str:
    return _tidy(f"{value:.{decimals}e}")


def _tidy(text: str) -> str:
    return re.sub(r"e\+?(-?)0?", r"e\1", text).replace("-", "−")


def amount(problem: Problem, value: float, digits: int = 5) -> str:
    """A value of the objective with its unit. Not yet escaped."""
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
