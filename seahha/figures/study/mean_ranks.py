"""Each method's mean rank over many problems."""

from seahha.figures.palette import INK
from seahha.figures.plotly_parts import Figure, axis, figure
from seahha.figures.study.parts import Colours, empty, rows_axis
from seahha.study.comparison import Comparison


def mean_ranks(comparison: Comparison, colours: Colours) -> Figure:
    ranks = dict(sorted(comparison.mean_ranks.items(), key=lambda item: item[1]))
    if not ranks:
        return empty()
    dots = {
        **{"type": "scatter", "name": "Mean rank", "x": list(ranks.values()), "y": list(range(len(ranks)))},
        **{"mode": "markers+text", "textposition": "middle right", "hoverinfo": "skip", "cliponaxis": False},
        "text": [f" {rank:.2f}" for rank in ranks.values()],
        "textfont": {"color": INK, "size": 12},
        "marker": {"size": 14, "color": [colours[label] for label in ranks]},
    }
    x_axis = axis("Mean rank (1 is best)", range=[0.7, len(ranks) + 0.6], dtick=1, showgrid=False, ticks="outside")
    return figure([dots], (8, 16, 6, 40), xaxis=x_axis, yaxis=rows_axis(list(ranks)) | {"showgrid": True})
