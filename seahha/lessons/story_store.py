"""The built-in stories' evidence, measured ahead. `python benchmarks/stories.py` writes it."""

import hashlib
import json
import math
from functools import cache
from pathlib import Path

from seahha.files.run_file import load, save
from seahha.lessons.story import Story
from seahha.lessons.story_evidence import Entrant, Evidence, Score, rival_side, strongest
from seahha.study.trial import changed_settings

FOLDER = Path(__file__).with_name("stored_stories")


def evidence_key(story: Story) -> str:
    """Of all in a story that decides its figures, so an edit to any of it finds nothing stored. Words are not in it."""
    problem = story.problem
    sides = [side and changed_settings(side.settings) for side in (story.main, story.other)]
    inputs = [problem.dim, problem.source.splitlines(), sides, list(story.seeds), f"{story.target:.10g}"]
    return f"{problem.id}-{hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:12]}"


def stored(story: Story) -> Evidence | None:
    if story.target is None or not (FOLDER / f"{(key := evidence_key(story))}.json").exists():
        return None
    record = json.loads((FOLDER / f"{key}.json").read_text(encoding="utf-8"))
    heats = {method: _scores(rows) for method, rows in record["heats"].items()}
    sides = {"main": story.main, "other": story.other or rival_side(story, strongest(heats))}
    main, other = (
        Entrant(side.label, _load(FOLDER / f"{key}-{role}.seahha"), _scores(record[role]))
        for role, side in sides.items()
    )
    return Evidence(main, other, story.target, record["p_value"], heats)


def store(story: Story, evidence: Evidence) -> None:
    key, roles = evidence_key(story), dict(zip(("main", "other"), evidence.entrants, strict=True))
    record = {
        **{role: _rows(entrant.scores) for role, entrant in roles.items()},
        "p_value": evidence.p_value,
        "heats": {method: _rows(scores) for method, scores in evidence.heats.items()},
    }
    (FOLDER / f"{key}.json").write_text(json.dumps(record, allow_nan=False) + "\n", encoding="utf-8")
    for role, entrant in roles.items():
        save(entrant.run, FOLDER / f"{key}-{role}.seahha")


_load = cache(load)


def _rows(scores: tuple[Score, ...]) -> list[list[float | None]]:
    return [[value if math.isfinite(value) else None for value in score] for score in scores]


def _scores(rows: list[list[float | None]]) -> tuple[Score, ...]:
    return tuple(Score(*(math.inf if value is None else value for value in row)) for row in rows)
