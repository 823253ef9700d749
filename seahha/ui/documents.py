"""Documents: the JSON that a player fetches for itself, such as a film. Workers make them, and again as runs grow."""

import gzip
import hashlib
import secrets
import time
from collections.abc import Callable, Hashable, Iterator
from itertools import takewhile
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from seahha.files.memory_cache import Cache
from seahha.player.board import Board
from seahha.player.run_film import run_film
from seahha.search.run import Run
from seahha.study.job import Job
from seahha.study.tasks import PackedRun, Priority, Task
from seahha.study.workers import Worker
from seahha.ui.pool import scheduler
from seahha.ui.recipe import Recipe
from seahha.ui.runs import ENTRY_BYTES, PATIENCE_SECONDS, Computation, computation

CACHE_BYTES = 100_000_000
QUICK_RUN_SECONDS = 2.0  # a run that should be quick is drawn only once, unless a busy machine makes it take this long
RENEWAL_SECONDS = 0.8  # of computing between two editions
RENEWAL_RATIO = 4  # and at least this many times what the last edition took, so drawing takes little from computing


class Edition(NamedTuple):
    number: int = 0  # counted from 1
    packed: bytes = b""  # by gzip
    complete: bool = False
    failure: str = ""


class Document(Task):
    """It is also a demand, for itself and its runs, while a viewer waits for it."""

    priority = Priority.WATCHED

    def __init__(self, key: Hashable, function: Callable[..., str] | None = None, *arguments: Any) -> None:
        self.token = secrets.token_urlsafe(18)  # its address, which only those who were shown it can know
        self.edition = Edition()
        self.listeners: set[Callable[[], object]] = set()  # called after each edition, from any thread
        self._key, self._function, self._arguments = key, function, arguments
        self._runs = [argument for argument in arguments if isinstance(argument, Computation)]
        self._jobs = [argument for argument in arguments if isinstance(argument, Job)]
        self.guess = self._runs[0].guess if self._runs else 0.0  # so a long run's film holds up no short run
        self._viewers: dict[str, float] = {}  # until when each is taken to be waiting
        self._renew_at = RENEWAL_SECONDS if self.guess > RENEWAL_SECONDS else QUICK_RUN_SECONDS
        self._ended_runs_shown = 0
        _by_token[self.token] = self

    @property
    def size(self) -> int:
        """Bytes, with the runs that it keeps alive."""
        return ENTRY_BYTES + len(self.edition.packed) + sum(run.size for run in self._runs)

    def watch(self, viewer: str) -> None:
        if not self.edition.complete:
            self._viewers[viewer] = time.monotonic() + PATIENCE_SECONDS
            scheduler().add(self)

    def leave(self, viewer: str) -> None:
        self._viewers.pop(viewer, None)

    def publish(self, packed: bytes, complete: bool = True, failure: str = "") -> None:
        self.edition = Edition(self.edition.number + 1, packed, complete, failure)
        _documents.find(self._key)  # to be weighed again
        for listener in self.listeners.copy():
            listener()

    def is_over(self) -> bool:
        return self.edition.complete or time.monotonic() > max(self._viewers.copy().values(), default=0.0)

    def tasks(self) -> Iterator[Task]:
        if self._is_due():
            yield self
        yield from (run for run in self._runs if not run.has_ended)

    def take_turn(self, worker: Worker) -> None:
        ended_runs, complete = self._ended_runs(), self._is_complete()  # before the inputs are read, as they grow
        if failure := next((run.failure for run in self._runs[:1] if run.failure), ""):
            self.fail(failure)
            return
        packed, seconds = worker.call(_make, self._function, [*map(_so_far, self._arguments)], complete)
        self._renew_at = self._progress() + max(RENEWAL_SECONDS, RENEWAL_RATIO * seconds)
        self._ended_runs_shown = ended_runs
        self.publish(packed, complete)

    def fail(self, cause: str) -> None:
        _documents.forget(self._key)  # the cause may pass, so the next to ask starts afresh
        self.publish(b"", failure=cause)

    def _is_due(self) -> bool:
        if self._is_complete() or self._ended_runs() > self._ended_runs_shown:
            return True
        return self._progress() >= self._renew_at and all(run.packed.length for run in self._runs[:1])

    def _ended_runs(self) -> int:
        """Counted from the first, the one asked for, which must not wait for a long one that it is set against."""
        return len(list(takewhile(lambda run: run.has_ended, self._runs)))

    def _is_complete(self) -> bool:
        return self._ended_runs() == len(self._runs) and not any(job.missing for job in self._jobs)

    def _progress(self) -> float:
        """Seconds of computing behind its inputs."""
        outcomes = [outcome for job in self._jobs for outcome in job.outcomes.copy().values()]
        return sum(run.seconds for run in self._runs) + sum(outcome.cpu_seconds for outcome in outcomes)


_by_token: WeakValueDictionary[str, Document] = WeakValueDictionary()
_documents: Cache[Document] = Cache(CACHE_BYTES, lambda document: document.size)


def document(function: Callable[..., str], *arguments: Hashable) -> Document:
    """What a top-level function returns for these arguments and `complete=`, which says that they will grow no more.

    It gets a `Computation` as its run so far, and a `Job` as its outcomes so far, by key.
    """
    key = (function, *arguments)
    return _documents.get(key, lambda: Document(key, function, *arguments))


def ready_made(text: str) -> Document:
    data = text.encode()
    key = hashlib.sha256(data).digest()

    def make() -> Document:
        made = Document(key)
        made.publish(gzip.compress(data, 1))
        return made

    return _documents.get(key, make)


def film_document(recipe: Recipe, board: Board, other: Recipe | None = None) -> Document:
    """The recipe's run, beside `other`, or else its original if it was forked."""
    other = other or recipe.original
    return document(_film, computation(recipe), board, other and computation(other))


def find_document(token: str) -> Document | None:
    return _by_token.get(token)


def _film(run: Run, board: Board, other: Run | None, *, complete: bool) -> str:
    is_whole = complete or run.nfev >= run.budget  # though the other may still be growing
    return run_film(run, board, other, complete=is_whole).to_json()


def _so_far(argument: Any) -> Any:
    if isinstance(argument, Computation):
        return argument.packed
    return argument.outcomes.copy() if isinstance(argument, Job) else argument


def _make(function: Callable[..., str], arguments: list[Any], complete: bool) -> tuple[bytes, float]:
    """In a worker."""
    started = time.thread_time()
    text = function(*(each.unpack() if isinstance(each, PackedRun) else each for each in arguments), complete=complete)
    return gzip.compress(text.encode(), 1), time.thread_time() - started
