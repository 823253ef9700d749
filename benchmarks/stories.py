"""Measures the built-in stories afresh, stores their evidence in the package, and prints it as a table."""

from seahha.lessons.library import BUILT_IN
from seahha.lessons.story_evidence import NEVER, Computer, Entrant, gather
from seahha.lessons.story_library import read_stories
from seahha.lessons.story_store import FOLDER, evidence_key, store
from seahha.methods.table import check_method
from seahha.rivals import RIVALS


def arrivals(entrant: Entrant) -> str:
    median = f"over {entrant.run.budget}" if entrant.median == NEVER else f"{entrant.median:g}"
    return f"{entrant.label}: {median} ({sum(at < NEVER for at in entrant.arrivals)} of {len(entrant.scores)} arrive)"


def main() -> None:
    for rival in RIVALS:
        check_method(rival)  # the optional ones count too
    stories = read_stories(BUILT_IN).stories
    for name, story in stories.items():
        evidence = gather(story, Computer())
        store(story, evidence)
        print("", name, *map(arrivals, evidence.entrants), f"{evidence.p_value:.2g}", "", sep=" | ", flush=True)
    for path in FOLDER.iterdir():
        if not path.name.startswith(tuple(map(evidence_key, stories.values()))):
            path.unlink()


if __name__ == "__main__":
    main()
