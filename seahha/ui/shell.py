"""The script that Streamlit runs for every page: the frame and the list of pages."""

from pathlib import Path

import streamlit as st

from seahha.ui.navigation import HOME, PAGES, page_path

HERE = Path(__file__).parent

st.set_page_config(page_icon=str(HERE / "icon.svg"), layout="wide")
st.logo(str(HERE / "logo.svg"), size="large")
st.html(HERE / "shell.css")

pages = [st.Page(page_path(name), title=title, default=name == HOME) for name, title in PAGES.items()]
page = st.navigation(pages, position="top")
st.set_page_config(page_title=f"{page.title} · SEA-HHA")
page.run()
