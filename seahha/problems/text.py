"""Decode a text file as editors and spreadsheets really save it."""

import codecs

from seahha.common import SeahhaError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def unicode_text(data: bytes) -> str | None:
    """The text of a UTF-8, UTF-16 or UTF-32 file; None for one in a legacy code page, which does not name itself."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 5:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is None and b"\0" not in data:
            return None
        text = "\0"
    if "\0" in text:
        raise SeahhaError("This is not a text file, or it is damaged. Save it again as UTF-8 text.")
    return text


def with_plain_newlines(text: str) -> str:
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
