"""The files that a browser needs to play a film."""

from importlib.util import find_spec
from pathlib import Path

_plotly = find_spec("plotly")  # found, not imported: the script is all that we need here
assert _plotly is not None and _plotly.origin is not None

PLOTLY_JS = Path(_plotly.origin).parent / "package_data" / "plotly.min.js"
PLAYER_CSS = Path(__file__).with_name("player.css")


def player_script() -> str:
    return "\n".join(
        Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("crowd.js", "plot.js", "player.js")
    )
