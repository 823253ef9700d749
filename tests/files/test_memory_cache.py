from seahha.files.memory_cache import Cache


class Growing(list):
    """Unlike a list, it takes weak references."""


def test_what_was_used_least_recently_goes_first():
    cache = Cache(6, len)
    for key in ("aaa", "bbb", "aaa", "cc"):
        cache.get(key, key.upper)
    assert [cache.find(key) for key in ("aaa", "cc", "bbb")] == ["AAA", "CC", None]


def test_an_item_that_outgrows_the_cache_is_found_while_it_is_in_use():
    cache = Cache(6, len)
    watched = cache.get("watched", Growing)
    watched += range(10)
    assert cache.find("watched") is watched and cache.size == 0
    assert cache.find("watched") is watched
    del watched
    assert cache.find("watched") is None
