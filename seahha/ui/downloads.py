"""Files that are made when a visitor asks for them. Streamlit's own are lost if the click meets a rerun."""

import secrets
from collections.abc import Callable
from weakref import WeakValueDictionary

Make = Callable[[], str | bytes]


class Download:
    """It can be fetched for as long as its visitor's session holds it."""

    def __init__(self, name: str, make: Make) -> None:
        self.name, self.make, self.token = name, make, secrets.token_urlsafe(18)
        _by_token[self.token] = self


_by_token: WeakValueDictionary[str, Download] = WeakValueDictionary()


def find_download(token: str) -> Download | None:
    return _by_token.get(token)
