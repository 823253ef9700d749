"""A cache in memory, bounded in bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

Item = TypeVar("Item")


class Cache(Generic[Item]):
    """Lets go of the least recently used items. One that is still in use elsewhere goes on being found.

    The standard caches count entries, and ours differ a hundredfold in size.
    """

    def __init__(self, capacity: int, weigh: Callable[[Item], int]) -> None:
        self.capacity, self._weigh = capacity, weigh
        self.size = 0  # of the items that the cache itself keeps alive
        self._kept: OrderedDict[Hashable, tuple[Item, int]] = OrderedDict()
        self._in_use: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._lock = threading.RLock()

    def get(self, key: Hashable, make: Callable[[], Item]) -> Item:
        if (item := self.find(key)) is not None:
            return item
        made = make()
        with self._lock:
            item = self.find(key)
            return self.put(key, made) if item is None else item

    def find(self, key: Hashable) -> Item | None:
        """An item is weighed each time that it is found, so whoever makes one grow must find it again."""
        with self._lock:
            item = self._kept[key][0] if key in self._kept else self._in_use.get(key)
            return None if item is None else self.put(key, item)

    def put(self, key: Hashable, item: Item) -> Item:
        weight = self._weigh(item)
        with self._lock:
            self.size += weight - self._kept.pop(key, (item, 0))[1]
            self._kept[key] = item, weight
            with suppress(TypeError):  # strings and tuples take no weak references
                self._in_use[key] = item
            while self.size > self.capacity:
                self.size -= self._kept.popitem(last=False)[1][1]
        return item

    def forget(self, key: Hashable) -> None:
        with self._lock:
            self._in_use.pop(key, None)
            if key in self._kept:
                self.size -= self._kept.pop(key)[1]
