"""One-click stories for an audience."""

import streamlit as st

from seahha.figures.text import markdown_text
from seahha.lessons.facts import fill
from seahha.lessons.library import read_library
from seahha.ui.demo.presentation import present_run, present_story, thumbnail
from seahha.ui.learn.results import results
from seahha.ui.runs import computation
from seahha.ui.state import visit

OWN_RUN = "explore"
COLUMNS = 3

library = read_library("stories")
chosen = st.query_params.get("story")
if chosen in library.lessons:
    present_story(chosen, library.lessons[chosen])
elif chosen == OWN_RUN:
    with st.spinner("Finishing your run…"):
        run = computation(visit().recipe).whole()
    present_run(run)
else:
    st.title("Show it to a room", anchor=False)
    st.write("Each story plays a run in large type. Its headline is computed from real runs.")
    unknown = [f"There is no story called {chosen[:60]}."] if chosen else []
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
            st.button("Present", name, type="primary", on_click=st.query_params.update, args=({"story": name},))
    st.button("Present my run from Explore", on_click=st.query_params.update, args=({"story": OWN_RUN},))
