"""A page's frame: it hears what the visitor did, and keeps the address in step with the state."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

from seahha.figures.text import markdown_text
from seahha.ui.state.requests import unread_requests
from seahha.ui.state.session import BEGUN, ENDED, State, current_session
from seahha.ui.state.tab import update_tab


@contextmanager
def page(kind: type[State]) -> Iterator[State]:
    """Draw the page inside this, from the state alone. Only what `widgets` calls back may change the state."""
    session, context = current_session(), get_script_run_ctx()
    state = session.arrive(kind, context.page_script_hash if context else "", unread_requests())
    revision, hidden = session.revision, st.container(key="page-state")
    with hidden:
        update_tab(session, state)
    if state is None:
        st.stop()
    _send_revision(hidden, BEGUN, revision)
    with st.container(key="notices"):  # always there, so that a notice does not remount what is below it
        for notice in state.notices:
            st.warning(markdown_text(notice))
    try:
        yield state
    except Exception:  # but not Streamlit's signals to stop, after which widgets may be missing
        _send_revision(hidden, ENDED, revision)
        raise
    _send_revision(hidden, ENDED, revision)


def _send_revision(hidden: DeltaGenerator, key: str, revision: int) -> None:
    """In a native field, which comes back with each request and causes none of its own."""
    st.session_state[key] = str(revision)
    hidden.text_input(key, key=key)
