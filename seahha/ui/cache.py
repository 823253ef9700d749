"""A cache of bounded weight, shared by all visitors."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Cache(Generic[Item]):
    """Drops the least recently used items. Streamlit's caches count entries, and ours differ a hundredfold in size."""

    def __init__(self, capacity: int, weigh: Callable[[Item], int]) -> None:
        self._capacity, self._weigh = capacity, weigh
        self._items: OrderedDict[Hashable, Item] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], Item]) -> Item:
        with self._lock:
            if key in self._items:
                self._items.move_to_end(key)
                return self._items[key]
        made = make()
        with self._lock:
            item = self._items.setdefault(key, made)
            while len(self._items) > 1 and sum(map(self._weigh, self._items.values())) > self._capacity:
                self._items.popitem(last=False)
            return item
