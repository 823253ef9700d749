"""The files that a browser needs to play a film."""

import re
from importlib.util import find_spec
from pathlib import Path

_plotly = find_spec("plotly")  # found, not imported: the script is all that we need here
assert _plotly is not None and _plotly.origin is not None

PLOTLY_JS = Path(_plotly.origin).parent / "package_data" / "plotly.min.js"
_HERE = Path(__file__).parent
GIF_ENCODER = _HERE / "vendor" / "gifenc.js"
_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)";\n', re.MULTILINE)


def bundled(*paths: Path) -> str:
    """JavaScript modules and all that they import, as one module. Their top-level names must not clash."""
    done: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in done:
            source = path.read_text(encoding="utf-8")
            for imported in _IMPORT.findall(source):
                add((path.parent / imported).resolve())
            done[path] = re.sub(r"^export (?!default)", "", _IMPORT.sub("", source), flags=re.MULTILINE)

    for path in paths:
        add(path.resolve())
    return "\n".join(done.values())


def player_script() -> str:
    return bundled(_HERE / "scripts" / "player.js")


def player_style() -> str:
    names = ("parts", "boards", "story", "lesson")
    return "\n".join((_HERE / "styles" / f"{name}.css").read_text(encoding="utf-8") for name in names)
