"""The HTML pieces that boards are made of. Arguments are HTML already: callers escape users' text."""

from collections.abc import Mapping

from seahha.player.viewpoint import UNITS

SPEEDS = (0.5, 1, 2, 4, 16)
_ICONS = {
    "first": "M3 3h2v10H3zM13 3v10L6 8z",
    "back": "M10.5 2.5 12 4 8 8l4 4-1.5 1.5L5 8z",
    "forward": "M5.5 2.5 4 4l4 4-4 4 1.5 1.5L11 8z",
    "last": "M11 3h2v10h-2zM3 3v10l7-5z",
    "play": "M4 2.5v11L13 8z",
    "pause": "M3.5 3h3v10h-3zM9.5 3h3v10h-3z",
}


def _icon(name: str) -> str:
    return f'<svg viewBox="0 0 16 16" aria-hidden="true"><path d="{_ICONS[name]}"/></svg>'


def _move(action: str, label: str) -> str:
    return f'<button data-action="{action}" aria-label="{label}" title="{label}">{_icon(action)}</button>'


def transport(middle: str = "", *, units: bool = True) -> str:
    """The buttons, then `middle` or a scrubber, then the unit and speed."""
    play = (
        f'<button data-action="play" class="hha-play" title="Play or pause (space)">'
        f'<span class="when-paused">{_icon("play")}Play</span><span class="when-playing">{_icon("pause")}Pause</span>'
        "</button>"
    )
    buttons = _move("first", "First") + _move("back", "Back (←)") + play
    buttons += _move("forward", "Forward (→)") + _move("last", "Last")
    scrubber = (
        '<input type="range" data-scrubber min="0" aria-label="Position in the run">'
        '<span class="hha-readout" data-text="readout"></span>'
    )
    choices = "".join(f'<button data-unit="{unit}">{label}</button>' for unit, label in UNITS.items())
    speeds = "".join(f'<option value="{speed}"{" selected" * (speed == 1)}>{speed:g}×</option>' for speed in SPEEDS)
    options = (
        f'<span class="hha-units" role="group" aria-label="Step by"><span>Step by</span>{choices}</span>'
        f'<select data-speed aria-label="Speed" title="Speed">{speeds}</select>'
    )
    return (
        f'<div class="hha-transport"><span class="hha-buttons">{buttons}</span>'
        f"{middle or scrubber}{options if units else ''}</div>"
    )


def plot(name: str, label: str) -> str:
    return f'<div class="hha-plot" data-figure="{name}" role="img" aria-label="{label}"></div>'


def text(name: str, style: str) -> str:
    return f'<div class="{style}" data-text="{name}"></div>'


def tabs(group: str, labels: Mapping[str, str]) -> str:
    buttons = "".join(f'<button data-tab="{group}:{name}">{label}</button>' for name, label in labels.items())
    return f'<span class="hha-tabs">{buttons}</span>'


def pane(group: str, name: str, content: str) -> str:
    return f'<div class="hha-pane" data-pane="{group}:{name}" hidden>{content}</div>'


def card(style: str, heading: str, content: str, attributes: str = "") -> str:
    return f'<section class="hha-card {style}" {attributes}><header>{heading}</header>{content}</section>'


def title(words: str, explanation: str = "") -> str:
    return f'<b title="{explanation}">{words}</b>' if explanation else f"<b>{words}</b>"


def key(*entries: str) -> str:
    """A legend."""
    return f'<span class="hha-key">{"".join(f"<span>{entry}</span>" for entry in entries if entry)}</span>'


def swatch(style: str) -> str:
    return f'<i class="hha-swatch {style}" aria-hidden="true"></i>'
