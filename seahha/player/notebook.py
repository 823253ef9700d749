"""A run in a notebook's output: the offline page, packed, in a frame of its own."""

import base64
import gzip
import html
import sys
from dataclasses import dataclass, field

from seahha.player.board import Board
from seahha.player.export import run_page
from seahha.player.viewpoint import views_for
from seahha.search.run import Run

HEIGHT = 720  # pixels

# Each output stands alone, so that it survives its neighbours being cleared. Packed, Plotly takes a third of the room.
_LOADER = """<!doctype html><script type="module">
const packed = Uint8Array.from(atob("%s"), (letter) => letter.charCodeAt(0));
const page = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
document.open(); document.write(page); document.close();
</script>"""


@dataclass(frozen=True)
class Shown:
    words: str
    frame: str = field(repr=False)

    def _repr_html_(self) -> str:
        return self.frame

    def __repr__(self) -> str:
        return self.words


def show(run: Run) -> Shown | None:
    """Under IPython it appears at once, wherever in the cell. Other notebooks display what is returned."""
    views = tuple(view for view in views_for(run.problem) if view != "surface")  # a page has few WebGL contexts
    page = run_page(run, Board(views=views))
    packed = base64.b64encode(gzip.compress(page.encode("utf-8"), 6, mtime=0)).decode("ascii")
    frame = (
        f'<iframe title="A run of {html.escape(run.problem.name)}" srcdoc="{html.escape(_LOADER % packed)}" '
        f'style="width:100%;height:{HEIGHT}px;border:0"></iframe>'
    )
    shown = Shown(f"{run!r}\nIt plays in a trusted notebook. Elsewhere, save it and use `seahha export`.", frame)
    if "IPython" not in sys.modules or sys.modules["IPython"].get_ipython() is None:
        return shown
    from IPython.display import display

    display(shown)
    return None
