"""The app's pages. Their names are part of every link."""

from pathlib import Path

from seahha.common import APP_ROOT

HOME = "explore"
PAGES = {
    "explore": "Explore",
    "learn": "Learn",
    "demo": "Demo",
    "tune": "Tune",
    "compare": "Compare",
    "your_problem": "Your problem",
}


def page_path(name: str) -> Path:
    return APP_ROOT / "pages" / f"{name}.py"


def page_route(name: str) -> str:
    """The last part of the page's address."""
    return "" if name == HOME else name
