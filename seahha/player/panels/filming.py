"""What every panel is made from, and the film that it adds to."""

from dataclasses import dataclass

from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.timeline import Timeline
from seahha.player.board import Board
from seahha.player.film import Film
from seahha.player.markup import text
from seahha.search.run import Run


@dataclass(frozen=True)
class Filming:
    film: Film
    board: Board
    timeline: Timeline
    background: MapBackground
    other: Run | None  # a run to compare with

    @property
    def run(self) -> Run:
        return self.timeline.run

    def words(self, name: str, style: str, html: str) -> str:
        """A text that stays the same throughout this film, but may differ in the next."""
        self.film.add_text(name, [(0, html)])
        return text(name, style)
