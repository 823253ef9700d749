"""Words and numbers for LaTeX, in plain ASCII, so that any engine compiles them with no package."""

import math
import re
import unicodedata

_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "-0123456789")
_SYMBOLS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
    **{"−": "$-$", "×": r"$\times$", "±": r"$\pm$", "≤": r"$\le$", "≥": r"$\ge$", "°": r"$^\circ$", "→": r"$\to$"},
    **{"·": r"$\cdot$", "£": r"\pounds{}", "ο": "o"},
    **{
        letter: "$\\{}$".format((str.title if letter.isupper() else str.lower)(name.replace("LAMDA", "LAMBDA")))
        for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
        for name in unicodedata.name(letter).split()[-1:]
    },
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def latex_text(text: str) -> str:
    """A letter that TeX's own fonts lack is given by its code point."""
    parts = re.split(f"([{_RAISED}]+)", unicodedata.normalize("NFC", text))
    return "".join(
        f"$^{{{part.translate(_LOWERED)}}}$" if place % 2 else "".join(map(_letter, part))
        for place, part in enumerate(parts)
    )


def latex_number(value: float, digits: int) -> str:
    """For math mode."""
    if not math.isfinite(value):
        return r"\mbox{--}" if math.isnan(value) else r"\infty" if value > 0 else r"-\infty"
    mantissa, _, exponent = plain_number(value, digits).partition("e")
    return rf"{mantissa}{{\times}}10^{{{int(exponent)}}}" if exponent else mantissa


def plain_number(value: float, digits: int) -> str:
    text = f"{value:.{digits}g}"
    return f"{float(text):.0f}" if 1 <= abs(value) < 1e5 and "e" in text else text


def _letter(letter: str) -> str:
    if letter in _SYMBOLS or letter.isascii():
        return _SYMBOLS.get(letter, letter if letter.isprintable() else " ")
    base, *marks = list(unicodedata.normalize("NFKD", letter))
    if not marks and base != letter:
        return _letter(base)
    if base.isascii() and base.isalpha() and marks and all(mark in _ACCENTS for mark in marks):
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"[U+{ord(letter):04X}]"
