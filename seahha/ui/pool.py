"""The app's one scheduler, and its cache on disk."""

import threading
from functools import cache

from seahha.study.disk_cache import DiskCache, cache_folder, fingerprint
from seahha.study.outcome_cache import OutcomeCache
from seahha.study.scheduler import Scheduler
from seahha.study.workers import core_count

MAX_CORES = 8  # each worker process holds about 170 MB

_lock = threading.Lock()
_scheduler: Scheduler | None = None


@cache
def disk_cache() -> DiskCache:
    fingerprint()  # now, while the files are still those that were imported
    return DiskCache(cache_folder())


def _is_present(session: str) -> bool:
    from streamlit import runtime  # not at the top, as the first run starts before Streamlit has loaded

    return not runtime.exists() or runtime.get_instance().is_active_session(session)


def scheduler() -> Scheduler:
    global _scheduler
    with _lock:
        _scheduler = _scheduler or Scheduler(
            min(core_count(), MAX_CORES), _is_present, outcomes=OutcomeCache(disk_cache())
        )
        return _scheduler


def shut_down() -> None:
    with _lock:
        if _scheduler:
            _scheduler.close()
