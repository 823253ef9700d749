"""Charts that fill up as results arrive."""

import json
from dataclasses import dataclass

import streamlit as st
from plotly.utils import PlotlyJSONEncoder

from seahha.figures.plotly_parts import Figure
from seahha.player.markup import TOOLS
from seahha.ui.routes import COMPONENTS, component_script

_SCRIPT = component_script("charts.js")
_STYLE = (COMPONENTS / "charts.css").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Chart:
    title: str
    hint: str  # HTML
    figure: Figure
    height: str  # CSS
    width: int = 1  # its share of the row


def show_charts(key: str, *charts: Chart) -> None:
    """Draws them side by side where there is room. A click on a point sends its `customdata` as "pick"."""
    panels = [
        {
            "caption": f"<b>{chart.title}</b> <span>{chart.hint}</span>",
            "figure": json.dumps(chart.figure, cls=PlotlyJSONEncoder),
            "height": chart.height,
            "width": chart.width,
        }
        for chart in charts
    ]
    component = st.components.v2.component("seahha_charts", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    component(key=key, data={"charts": panels, "tools": TOOLS}, on_pick_change=lambda: None)
