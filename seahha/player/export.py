"""One HTML file that plays a run offline, with the app's own player."""

import base64
import gzip
from string import Template

from seahha.common import SeahhaError
from seahha.figures.text import html_text
from seahha.player.assets import PLOTLY_JS, player_script, player_style
from seahha.player.board import Board
from seahha.player.film import Film
from seahha.player.run_film import run_film
from seahha.player.viewpoint import VIEWS
from seahha.search.run import Run

MAX_STEPS = 10_000  # more points than a browser draws at a bearable pace

_PAGE = Template("""<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>$title</title><link rel="icon" href="data:,">
<style>$style</style></head>
<body class="hha-page"><main id="run"></main>
<script>$plotly</script>
<script type="module">$player
const packed = Uint8Array.from(atob("$film"), (letter) => letter.charCodeAt(0));
const film = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
new Player(document.getElementById("run")).load(film, { autoplay: true, view: "$view" });
</script></body></html>
""")


def check_playable(run: Run) -> None:
    if not 1 <= len(run.steps) <= MAX_STEPS:
        raise SeahhaError(f"The player shows runs of 1 to {MAX_STEPS:,} evaluations; this one has {len(run.steps):,}.")


def run_page(run: Run, board: Board | None = None, original: Run | None = None, view: str = "belief") -> str:
    check_playable(run)
    return _PAGE.substitute(
        title=html_text(f"{run.problem.name} · SEA-HHA"),
        style=player_style(),
        plotly=PLOTLY_JS.read_text(encoding="utf-8"),
        player=player_script(),
        view=view if view in VIEWS else "",
        film=packed_film(run_film(run, board or Board(), original)),
    )


def packed_film(film: Film) -> str:
    """Base64 of gzip, which also means that no text in it can close a tag."""
    return base64.b64encode(gzip.compress(film.to_json().encode("utf-8"), 6, mtime=0)).decode("ascii")
