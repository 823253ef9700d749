"""Finished outcomes: in memory, and for built-in problems on disk as well."""

from seahha.common import SeahhaError
from seahha.files.json_fields import Fields, json_line, parse_line
from seahha.files.memory_cache import Cache
from seahha.study.disk_cache import DiskCache
from seahha.study.store import read_outcome
from seahha.study.trial import Outcome, Trial, is_built_in

MEMORY_BYTES = 40_000_000


class OutcomeCache:
    def __init__(self, disk: DiskCache, capacity: int = MEMORY_BYTES) -> None:
        self._disk = disk
        self._memory = Cache(capacity, _weight)

    def find(self, trial: Trial, *, on_disk: bool = True) -> Outcome | None:
        outcome = self._memory.find(trial.key)
        if outcome or not (on_disk and is_built_in(trial.problem) and (stored := self._disk.read(trial.key))):
            return outcome
        try:
            return self._memory.put(trial.key, read_outcome(Fields(parse_line(stored), "an outcome")))
        except SeahhaError:
            return None

    def keep(self, trial: Trial, outcome: Outcome, *, on_disk: bool = True) -> None:
        self._memory.put(trial.key, outcome)
        if on_disk and is_built_in(trial.problem):
            self._disk.write(trial.key, json_line(vars(outcome)))


def _weight(outcome: Outcome) -> int:
    """Bytes, as CPython lays it out."""
    return 800 + 200 * len(outcome.earnings) + 72 * len(outcome.improved_at)
