"""What each archive spent and earned over many runs."""

from collections import Counter

from seahha.figures.palette import ARCHIVE_LOOKS, PAPER
from seahha.figures.plotly_parts import Figure, axis, figure
from seahha.figures.study.parts import Samples, rows_axis
from seahha.search.heuristic_names import archive_of
from seahha.search.settings import ARCHIVES
from seahha.study.results import Sample


def archive_shares(sample: Sample, earning: str) -> dict[str, float]:
    """Each archive's share of one of the `Earnings`, over all the runs. The first design is left out."""
    totals: Counter[str] = Counter()
    for outcome in sample.values():
        for heuristic, earnings in outcome.earnings.items():
            totals[archive_of(heuristic)] += getattr(earnings, earning)
    whole = sum(totals[archive] for archive in ARCHIVES)
    return {archive: totals[archive] / whole if whole else 0.0 for archive in ARCHIVES}


def earnings(samples: Samples, earning: str) -> Figure:
    """A bar for each label, divided among the archives."""
    shares = [archive_shares(sample, earning) for sample in samples.values()]
    traces = []
    for archive in ARCHIVES:
        look, x = ARCHIVE_LOOKS[archive], [share[archive] for share in shares]
        traces.append(
            {
                **{"type": "bar", "orientation": "h", "name": look.label, "x": x, "y": list(range(len(x)))},
                "marker": {"color": look.colour, "line": {"color": PAPER, "width": 1}},
                "text": [f"{look.glyph} {share:.0%}" if share >= 0.12 else "" for share in x],
                **{"textposition": "inside", "insidetextanchor": "middle", "textangle": 0},
                "textfont": {"color": "#10141C", "size": 12},
                "hovertemplate": f"{look.label}: %{{x:.0%}}<extra></extra>",
            }
        )
    layout = {"barmode": "stack", "bargap": 0.25, "xaxis": axis(range=[0, 1], visible=False)}
    return figure(traces, (8, 12, 0, 0), yaxis=rows_axis(list(samples)), **layout)
