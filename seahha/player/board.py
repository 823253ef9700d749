"""What a run's film shows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Board:
    """The defaults are the whole Explore page, with nothing that needs a server."""

    views: tuple[str, ...] = ()  # empty for all that suit the problem
    ready: tuple[str, ...] = ()  # the views to draw now; empty for all
    details_follow: bool = False  # the beliefs and each step's caption are slow to make, so the app sends overlays
    charts: tuple[str, ...] = ("progress", "subsets", "models", "usage")
    requests: tuple[str, ...] = ()  # buttons that Python answers
    style: str = "explore"  # or "lesson" or "present"
    axes: tuple[int, ...] = ()
    through: str = "optimum"
    name: str = ""  # of the run, beside the one that it is compared with
    other_name: str = "original"
    ghost: str = ""  # "passing" or "pinned", if the other run is the one before a change of settings
    other_on_map: bool = False  # the key names it, and the lesson adds its points
    spread: tuple[tuple[str, tuple[float, ...]], ...] = ()  # final gaps over seeds, for the "seeds" chart
