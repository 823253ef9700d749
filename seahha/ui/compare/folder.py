"""The study that `seahha app --study` named, finished or still running."""

import threading
from functools import cache, lru_cache, partial

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.text import markdown_text, plural
from seahha.study.comparison import Comparison
from seahha.study.folder import StoredStudy, StudyFolder
from seahha.study.verdict import verdict
from seahha.ui.compare import views
from seahha.ui.compare.state import CompareState, study_folder
from seahha.ui.state.widgets import entry
from seahha.ui.study_parts import show_verdict

POLL_SECONDS = 2
_RUNS_A_POLL = 1_000  # a larger folder takes longer to read and to test, so it is looked at less often
_READING = threading.Lock()


def folder_screen(state: CompareState) -> None:
    study = _read(state.everything)
    results = study.results
    with st.sidebar:
        shape = f"{plural(len(results.runs), 'problem')}, {plural(len(results.labels), 'method')}"
        st.caption(f"{shape} and {plural(study.count, 'run')}, of up to {results.budget:,} evaluations.")
        if study.others or state.everything:
            show = partial(setattr, state, "everything")
            entry(st.toggle, "Earlier commands' runs too", "everything", state.everything, show)
    _watch(study, state.everything)
    for note in study.notes:
        st.warning(markdown_text(note))
    if not results.runs:
        st.info("No run of this study has finished yet. They will appear here as they do.")
        return
    with st.sidebar:
        comparison = _comparison(study, views.control_picker(state, results.labels))
        views.download_buttons(comparison)
    view = views.view_picker(state, len(results.runs))
    if study.count < study.planned:
        with st.container(key="status_folder", vertical_alignment="center"):
            done = f"{study.count:,} of {study.planned:,} runs are stored."
            st.progress(study.count / study.planned, f"{done} The rest will appear if `seahha study` is still at work.")
    else:
        show_verdict(verdict(comparison))
    views.show(view, state, comparison, study.settings, list(results.runs))
    if view == "problem":
        st.caption("Explore makes a run again from its seed. Another machine or release of seahha may make it differ.")


def _watch(shown: StoredStudy, everything: bool) -> None:
    def look() -> None:
        try:
            has_changed = _read(everything) is not shown
        except SeahhaError:  # which the whole page will show
            has_changed = True
        if has_changed and has_looked:
            st.rerun()

    has_looked = False  # the first call is part of this drawing, which a fast study would otherwise never let end
    with st.sidebar:
        st.fragment(look, run_every=POLL_SECONDS * (1 + shown.count // _RUNS_A_POLL))()
    has_looked = True


def _read(everything: bool) -> StoredStudy:
    with _READING:
        return _folder().read(everything)


@cache
def _folder() -> StudyFolder:
    return StudyFolder(study_folder())


@lru_cache(maxsize=4)
def _comparison(study: StoredStudy, control: str) -> Comparison:
    return Comparison(study.results, control=control)
