"""The pages of the static course. Each holds one packed film, and all share the player's files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from string import Template
from urllib.parse import quote

from seahha.figures.text import html_text
from seahha.player import assets
from seahha.player.export import packed_film
from seahha.player.film import Film

INDEX = "index.html"
PLOTLY = "plotly.min.js"
SECTIONS = {
    "lesson": ("Lessons", "Predict, move the control, and then read the verdict. Take them in order."),
    "story": ("Stories", "What the search is worth, in three steps each."),
    "run": ("Gallery", "Whole runs, to step through one evaluation at a time."),
}

_PLAYER = Path(assets.__file__).parent
# Classic scripts, since a browser refuses to load a module from disk.
_PAGE = Template("""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title><link rel="icon" href="data:,"><link rel="stylesheet" href="course.css"></head>
<body class="hha-page hha-course">$body</body></html>
""")


@dataclass(frozen=True)
class Page:
    section: str
    file: str
    title: str
    summary: str


def shared_files() -> dict[str, str]:
    script = assets.bundled(_PLAYER / "scripts" / "course.js")
    style = (_PLAYER / "styles" / "course.css").read_text(encoding="utf-8")
    return {
        "course.js": f'"use strict";\n(() => {{\n{script}\n}})();\n',
        "course.css": f"{assets.player_style()}\n{style}",
        PLOTLY: assets.PLOTLY_JS.read_text(encoding="utf-8"),
    }


def film_page(page: Page, film: Film, pages: Sequence[Page]) -> str:
    siblings = [other for other in pages if other.section == page.section]
    place = siblings.index(page)
    links = [f'<a href="{INDEX}">All pages</a><span>{SECTIONS[page.section][0]}: {place + 1} of {len(siblings)}</span>']
    if place:
        links.append(f'<a rel="prev" href="{quote(siblings[place - 1].file)}">← Previous</a>')
    if place + 1 < len(siblings):
        links.append(f'<a rel="next" href="{quote(siblings[place + 1].file)}">Next →</a>')
    body = (
        f'<nav>{"".join(links)}</nav><main data-film="{packed_film(film)}" data-plotly="{PLOTLY}"></main>'
        '<noscript>This page needs JavaScript.</noscript><script src="course.js"></script>'
    )
    return _PAGE.substitute(title=html_text(f"{page.title} · SEA-HHA"), body=body)


def index_page(pages: Sequence[Page]) -> str:
    body = (
        "<h1>How to search when every trial is costly</h1>"
        "<p>A short course on SEA-HHA, an optimiser that learns a cheap model of the function as it goes. "
        "Every picture and number comes from real runs.</p>"
    )
    for section, (heading, words) in SECTIONS.items():
        cards = "".join(
            f'<li><a href="{quote(page.file)}"><b>{html_text(page.title)}</b>{html_text(page.summary)}</a></li>'
            for page in pages
            if page.section == section
        )
        body += f'<h2>{heading}</h2><p>{words}</p><ol class="{section}">{cards}</ol>' * bool(cards)
    return _PAGE.substitute(title="SEA-HHA: a short course", body=f'<main class="hha-contents">{body}</main>')
