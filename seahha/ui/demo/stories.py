"""The list of stories, and the choice of what to present."""

from dataclasses import replace
from functools import partial

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.lessons.facts import fill
from seahha.lessons.library import Library, read_library
from seahha.ui.demo.presentation import present_run, present_story, thumbnail
from seahha.ui.demo.state import OWN_RUN, DemoState
from seahha.ui.explore.screen import ask_for_file
from seahha.ui.explore.state import ExploreState
from seahha.ui.learn.results import results
from seahha.ui.runs import computation
from seahha.ui.state.session import current_session
from seahha.ui.state.widgets import button

COLUMNS = 3


def demo_screen(state: DemoState) -> None:
    library, leave = read_library("stories"), partial(state.present, "")
    if state.story in library.lessons:
        present_story(state.story, library.lessons[state.story], leave)
    elif state.own and state.own.awaited:
        ask_for_file(state.own)
    elif state.own:
        with st.spinner("Finishing your run…"):
            run = computation(state.own.recipe).whole()
        present_run(run, leave)
    else:
        _list(state, library)


def _list(state: DemoState, library: Library) -> None:
    def present_own() -> None:
        state.present(OWN_RUN, replace(current_session().entered(ExploreState)))

    st.title("Show it to a room", anchor=False)
    st.write("Each story plays a run in large type. Its headline is computed from real runs.")
    unknown = [f"There is no story called {state.story[:60]}."] if state.story else []
    for fault in [*unknown, *library.faults]:
        st.warning(markdown_text(fault))
    for place, (name, story) in enumerate(library.lessons.items()):
        if place % COLUMNS == 0:
            columns = st.columns(COLUMNS)
        with columns[place % COLUMNS].container(border=True, height="stretch"):
            result = results(story)
            st.subheader(markdown_text(story.title), anchor=False)
            thumbnail(name, result)
            st.write(fill(story.intro, result.facts, story.problem))
            button("Present", f"present-{name}", partial(state.present, name), type="primary")
    button("Present my run from Explore", "own-run", present_own)
