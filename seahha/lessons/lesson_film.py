"""A whole lesson as one film: its words, control, pictures and verdict. The app and the static course both play it."""

from dataclasses import dataclass, field, replace
from typing import Any

from seahha.figures.text import html_text
from seahha.lessons.explorable import Explorable
from seahha.lessons.facts import Facts, holds
from seahha.lessons.prose import to_html
from seahha.player.film import Film
from seahha.player.markup import pane

_STEPS = {"predict": "Predict", "try": "Try it", "verdict": "Verdict"}
_SURPRISE = '<p class="hha-surprise">This came out differently from what the text expects. Trust the numbers.</p>'


@dataclass
class LessonFilm(Film):
    lesson: dict[str, Any] = field(default_factory=dict)  # for scripts/lesson.js


def lesson_film(lesson: Explorable) -> LessonFilm:
    drawing = lesson.picture.draw()
    verdicts: dict[tuple[tuple[int, ...], str], int] = {}
    places = [verdicts.setdefault(_verdict(lesson, facts), len(verdicts)) for facts in drawing.outcomes]
    listed = list(verdicts) or [_verdict(lesson, drawing.facts)]
    play = drawing.play | {
        "question": lesson.asked(drawing.facts),
        "options": [option.text for option in lesson.options],
        "positions": lesson.picture.positions,
        "opening": lesson.picture.opening,
        "verdicts": [{"right": right, "words": words} for right, words in listed],
        "verdictAt": places,
    }
    board = (
        f'<div class="hha-lesson">{_words(lesson, drawing.facts, is_first=True)}'
        f'<div class="hha-exhibit">{drawing.film.board}</div>{_words(lesson, drawing.facts, is_first=False)}</div>'
    )
    return LessonFilm(**vars(replace(drawing.film, board=board)), lesson=play)


def right_options(lesson: Explorable, facts: Facts) -> tuple[int, ...]:
    return tuple(at for at, option in enumerate(lesson.options) if option.right_if and holds(option.right_if, facts))


def _verdict(lesson: Explorable, facts: Facts) -> tuple[tuple[int, ...], str]:
    surprising = not all(holds(claim, facts) for claim in lesson.claims)
    return right_options(lesson, facts), to_html(lesson.filled(lesson.explanation, facts)) + _SURPRISE * surprising


def _words(lesson: Explorable, facts: Facts, *, is_first: bool) -> str:
    """In two parts, so that on a phone the picture can stand between what to do and what came of it."""
    question = f'<p class="hha-question">{html_text(lesson.asked(facts))}</p>'
    if is_first:
        steps = "".join(f'<li data-step="{name}">{label}</li>' for name, label in _STEPS.items())
        task = f'<div class="hha-task" tabindex="-1">{to_html(lesson.filled(lesson.task, facts))}</div>'
        return (
            f'<div class="hha-prose before"><h2>{html_text(lesson.title)}</h2><ol class="hha-steps">{steps}</ol>'
            + pane("stage", "predict try", to_html(lesson.filled(lesson.intro, facts)))
            + f"{pane('stage', 'try', task)}</div>"
        )
    options = "".join(
        f'<button data-lesson="answer" value="{place}">{html_text(option.text)}</button>'
        for place, option in enumerate(lesson.options)
    )
    trying = (
        '<p class="hha-prediction">You predicted: <b data-prediction></b></p>'
        '<button class="primary" data-lesson="verdict">Show the verdict</button>'
    )
    verdict = (
        f'{question}<p class="hha-mark" data-mark tabindex="-1"></p><div data-explanation></div><div class="hha-ways">'
        '<button class="primary" data-request="next">Next lesson</button>'
        '<button data-request="explore">Open in Explore</button><button data-lesson="again">Start again</button></div>'
    )
    return (
        f'<div class="hha-prose after">{pane("stage", "predict", question + options, "hha-options")}'
        f"{pane('stage', 'try', trying)}{pane('stage', 'verdict', verdict)}</div>"
    )
