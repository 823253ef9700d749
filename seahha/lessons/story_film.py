"""A story as a film of three beats: the problem, the search and the result. scripts/story.js moves between them."""

import re
from collections.abc import Callable

from seahha.figures.text import html_text, number
from seahha.lessons import story_words as words
from seahha.lessons.facts import fill, holds
from seahha.lessons.fields import Side
from seahha.lessons.lesson import Lesson
from seahha.lessons.prose import to_html
from seahha.lessons.story import BEATS, DURATION_UNITS, MAX_COST, MAX_CURRENCY, Story, TrialCost, method_name
from seahha.lessons.story_designs import (
    best_workable,
    side_by_side,
    start_design,
    still,
)
from seahha.lessons.story_evidence import NEVER, Computer, Entrant, Evidence, gather
from seahha.lessons.story_search import search_film
from seahha.lessons.story_store import stored
from seahha.player.board import Board
from seahha.player.film import Film
from seahha.player.markup import pane
from seahha.player.run_film import run_film
from seahha.problems import Problem
from seahha.search.run import Run

MAX_NAMES = 6  # of variables or constraints in one line


def story_film(story: Story, progress: Callable[[int, int], object] | None = None) -> Film:
    """Measures the story in this process, unless its evidence is stored."""
    return film_of_evidence(story, stored(story) or gather(story, Computer(progress)))


def run_story(run: Run) -> Film:
    """Any run. With no other seed and no rival, it claims no saving."""
    side = Side(method_name(run.settings.method), run.settings)
    story = Story(run.problem.name, run.problem, side, None, range(1))
    return film_of_evidence(story, Evidence(Entrant(side.label, run)))


def film_of_evidence(story: Story, evidence: Evidence) -> Film:
    film = _lesson_film(story.lesson, evidence) if story.lesson else search_film(evidence)
    beats = (_problem(story, evidence, film), _search(story, evidence, film.board), _result(story, evidence, film))
    slides = "".join(pane("beat", str(place), beat, "story-beat") for place, beat in enumerate(beats, 1))
    tabs = "".join(f'<button data-beat="{place}">The {name}</button>' for place, name in enumerate(BEATS, 1))
    steps = (
        '<button data-step="-1" title="Left arrow or Page Up">Back</button>'
        '<button data-step="1" title="Right arrow, Page Down or a click">Next →</button>'
    )
    film.board = (
        f'<div class="hha-board story" data-story><header><b>{html_text(story.title)}</b>'
        f'<nav aria-label="Parts of the story">{tabs}</nav></header><div class="story-slides">{slides}</div>'
        f'<footer>{_cost_form(story.cost)}<span class="story-steps">{steps}</span></footer></div>'
    )
    return film


def thumbnail_film(run: Run) -> Film:
    """What the run found."""
    film = Film("", 1)
    film.board = f'<div class="hha-board thumbnail">{still(film, run, best_workable(run))}</div>'
    return film


def _lesson_film(lesson: Lesson, evidence: Evidence) -> Film:
    """A version 1 file chooses its own views and charts."""
    main, other = evidence.main, evidence.other
    board = Board(
        views=lesson.views,
        charts=lesson.charts,
        style="present",
        name=main.label,
        other_name=other.label if other else "",
        spread=evidence.gaps if "seeds" in lesson.charts else (),
    )
    return run_film(main.run, board, other.run if other else None)


def _heading(headline: str, *paragraphs: str) -> str:
    return f"<h1>{headline}</h1>" + "".join(f'<div class="story-words">{each}</div>' for each in paragraphs if each)


def _narration(story: Story, beat: str, default: str = "") -> str:
    return to_html(story.narration[beat]) if beat in story.narration else html_text(default)


def _problem(story: Story, evidence: Evidence, film: Film) -> str:
    problem, run = story.problem, evidence.main.run
    task = {
        "We choose": _listed([variable.label or variable.name for variable in problem.variables]),
        "It must meet limits on": _listed(list(problem.constraint_names)),
        "The goal": _goal(problem, evidence.target),
        "The budget": f"{words.trial_count(run.nfev)}: <b>{words.cost(run.nfev)}</b>",
    }
    facts = "".join(f"<div><dt>{name}</dt><dd>{fact}</dd></div>" for name, fact in task.items() if fact)
    headline = f"Every trial costs <em>{words.money(1)}</em> and takes <em>{words.time(1)}</em>"
    return (
        _heading(headline, _narration(story, "problem", problem.description))
        + f'<div class="story-row">{start_design(film, run)}'
        + f'<dl class="story-task">{facts}</dl></div>'
    )


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - MAX_NAMES} more" if len(names) > MAX_NAMES else ""
    return html_text(", ".join(names[:MAX_NAMES]) + more)


def _goal(problem: Problem, target: float | None) -> str:
    if target is None:
        measure = "result" if problem.measure == "f" else html_text(problem.measure)
        return f"The {'highest' if problem.maximize else 'lowest'} {measure} that can be found"
    goal = f"<b>{words.target_words(problem, target)}</b>"
    if problem.optimum and 0 < (share := problem.sign * (target - problem.optimum) / abs(problem.optimum)) < 1:
        goal += f", within {number(100 * share, 2)}% of the best known"
    return goal


def _search(story: Story, evidence: Evidence, picture: str) -> str:
    headline = "One run, trial by trial"
    if evidence.other:
        kind = "A typical run" if len(story.seeds) > 1 else "One run"
        headline = f"{kind} of each, racing to the target" if story.target is not None else f"{kind} of each"
    narration = _narration(story, "search", "Every trial is paid for, and we keep the best so far.")
    return _heading(headline, narration) + picture


def _result(story: Story, evidence: Evidence, film: Film) -> str:
    lesson, warnings = story.lesson, ""
    if lesson:
        intro, explanation = (
            to_html(fill(text, evidence.facts, story.problem)) for text in (lesson.intro, lesson.explanation)
        )
        heading = _heading(re.sub("</?p>", "", intro) or words.headline(evidence), explanation)
        failed = (claim for claim in lesson.claims if not holds(claim, evidence.facts))
        warnings = "".join(f'<p class="story-warning">These runs do not bear out {html_text(c)}.</p>' for c in failed)
    else:
        heading = _heading(words.headline(evidence), words.finding(evidence), _narration(story, "result"))
    designs = side_by_side(film, [(entrant.label, entrant.run) for entrant in evidence.entrants])
    small = f'<p class="story-small">{words.method(evidence, by_final_value=bool(lesson))}</p>'
    return heading + warnings + designs + _race(evidence, with_verdict=bool(lesson)) + small


def _race(evidence: Evidence, *, with_verdict: bool) -> str:
    """A bar to each side's median arrival, over a dot for each seed's."""
    if evidence.target is None:
        return ""
    ends = [min(at, entrant.run.nfev) for entrant in evidence.entrants for at in entrant.arrivals]
    rows = []
    for entrant in evidence.entrants:
        never, trials = entrant.median == NEVER, min(entrant.median, entrant.run.nfev)
        arrivals = [at for at in entrant.arrivals if at < NEVER]
        dots = "".join(f'<i style="--at:{at / max(ends):.1%}"></i>' for at in arrivals)
        bar = f'<span class="{"open" * never}" style="--at:{trials / max(ends):.1%}"></span>{dots}'
        share = f'<span class="story-small">{len(arrivals)} of {len(entrant.scores)} runs got there</span>'
        rows.append(
            f'<div class="{"ours" * (entrant is evidence.main)}"><b>{html_text(entrant.label)}</b>'
            f'<span class="story-bar">{bar}</span>'
            f"<span>{'over ' * never}<b>{words.cost(trials)}</b> {share}</span></div>"
        )
    key = "Each bar is the typical cost of reaching the target, and each dot is one run that got there."
    verdict = f"{words.headline(evidence)}. {words.finding(evidence)} " * with_verdict
    return f'<div class="story-race">{"".join(rows)}<p class="story-small">{verdict}{key}</p></div>'


def _cost_form(cost: TrialCost) -> str:
    def amount(name: str) -> str:
        return (
            f'<input name="{name}" type="number" value="{getattr(cost, name)}" min="0" max="{MAX_COST:.0f}" step="any"'
            f' required aria-label="{name.capitalize()} of a trial"'
            f' data-rule="The {name} must be a number from 0 to {MAX_COST:,.0f}.">'
        )

    currency = (
        f'<input name="currency" type="text" value="{html_text(cost.currency)}" maxlength="{MAX_CURRENCY}" required'
        ' aria-label="Currency" data-rule="Give a currency, such as € or CHF.">'
    )
    units = "".join(f"<option{' selected' * (unit == cost.duration_unit)}>{unit}</option>" for unit in DURATION_UNITS)
    return (
        f'<form autocomplete="off"><span>Say a trial costs {currency}{amount("price")}</span><span>and takes '
        f'{amount("duration")}<select name="duration_unit" aria-label="Unit of the duration">{units}</select></span>'
        '<span role="alert"></span></form>'
    )
