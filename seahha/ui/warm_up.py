"""Work done ahead of the first visitor: the home page's film, and then what the other pages will want."""

import time
from contextlib import suppress
from functools import cache

from seahha.common import SeahhaError
from seahha.files.run_file import run_from_bytes, run_to_bytes
from seahha.methods import finish
from seahha.player.run_film import run_film
from seahha.player.viewpoint import Viewpoint
from seahha.search.run import Run
from seahha.study.trial import load_models
from seahha.ui.documents import Document, film_document
from seahha.ui.explore.board import explore_board
from seahha.ui.learn.films import make_lessons_ahead
from seahha.ui.pool import disk_cache, scheduler
from seahha.ui.recipe import Recipe
from seahha.ui.runs import computation

QUIET_SECONDS = 3  # left to the first visitor's browser, which may share the machine
WARM_WORKERS = 3  # any more start when they are first needed
_RUN, _FILM = "home run", "home film"


@cache
def begin_home_film() -> Document:
    """Finds it on disk, or sets a worker going. It does not wait, and needs no Streamlit."""
    recipe = Recipe.home()
    film = film_document(recipe, explore_board(recipe, Viewpoint()))
    stored_run, stored_film = disk_cache().read(_RUN), disk_cache().read(_FILM)
    if stored_run and stored_film:
        with suppress(SeahhaError):
            computation(recipe).adopt(run_from_bytes(stored_run))
            film.publish(stored_film)
    film.watch("the server")
    return film


def warm_up() -> None:
    """It takes some seconds, so give it a thread."""
    film = begin_home_film()
    with suppress(SeahhaError):  # the page that needs it will say what is wrong
        if disk_cache().read(_FILM) is None or disk_cache().read(_RUN) is None:
            disk_cache().write(_RUN, run_to_bytes(computation(Recipe.home()).whole()))
            while not film.edition.complete:
                film.watch("the server")
                time.sleep(0.1)
            if not film.edition.failure:
                disk_cache().write(_FILM, film.edition.packed)
        time.sleep(QUIET_SECONDS)
        scheduler().warm_up(WARM_WORKERS, _rehearse)
        load_models()  # the server refits them to show the inside of a step
        make_lessons_ahead()


def _rehearse() -> None:
    """In a worker: loads the libraries, and samples the home problem's landscape."""
    load_models()
    recipe = Recipe.home().changed(budget=Recipe.home().settings.population)
    run_film(finish(Run(recipe.problem, recipe.settings)), explore_board(recipe, Viewpoint()))
