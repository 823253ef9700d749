"""Buttons that save what the page's player shows as an animated GIF or a strip of frames."""

from pathlib import Path

import streamlit as st

from seahha.player.assets import GIF_ENCODER
from seahha.ui.routes import component_script

# The encoder is a CommonJS file, so it gets an `exports` to fill.
_SCRIPT = (
    f"const gifenc = {{}};\n((exports) => {{\n{GIF_ENCODER.read_text(encoding='utf-8')}\n}})(gifenc);\n"
    + component_script("slides.js")
)
_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def slide_buttons(file_name: str) -> None:
    component = st.components.v2.component("seahha_slides", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    component(key="slides", data=[file_name])
