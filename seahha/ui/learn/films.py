"""Lessons' films, made by the workers and kept on disk. The server asks too, ahead of the first student."""

import hashlib
import time
from dataclasses import replace

from seahha.lessons.explorable import Explorable, read_explorable
from seahha.lessons.lesson_film import lesson_film
from seahha.lessons.library import read_library
from seahha.lessons.pictures.picture import Point
from seahha.lessons.pictures.recording import Recording
from seahha.study.tasks import Priority
from seahha.ui.documents import Document, document
from seahha.ui.pool import disk_cache

EXPECTED_SECONDS = 3.0  # of a worker, so that the scheduler lets a short run go first


def lesson_document(
    lesson: Explorable, clicks: tuple[Point, ...] = (), priority: Priority = Priority.WATCHED
) -> Document:
    """Only a version-1 lesson's facts depend on the student's clicks, and only once all are spent."""
    if isinstance(lesson.picture, Recording) and clicks and len(clicks) == lesson.picture.max_clicks:
        return document(_film, lesson.source, clicks)
    film, key = document(_film, lesson.source, ()), f"lesson {hashlib.sha256(lesson.source).hexdigest()}"

    def store() -> None:
        if not film.edition.failure:
            disk_cache().write(key, film.edition.packed)

    if film.guess:  # it was asked for before
        film.priority = min(film.priority, priority)
    else:
        film.guess, film.priority = EXPECTED_SECONDS, priority
        if stored := disk_cache().read(key):
            film.publish(stored)
        else:
            film.listeners.add(store)
    return film


def make_lessons_ahead() -> None:
    """One at a time, so that the other workers stay free for visitors."""
    for lesson in read_library().lessons.values():
        film = lesson_document(lesson, priority=Priority.BACKGROUND)
        while not film.edition.complete:
            film.watch("the server")
            time.sleep(0.1)


def _film(source: bytes, clicks: tuple[Point, ...], *, complete: bool) -> str:
    lesson = read_explorable(source)
    if isinstance(lesson.picture, Recording):
        lesson = replace(lesson, picture=replace(lesson.picture, clicks=clicks))
    return lesson_film(lesson).to_json()
