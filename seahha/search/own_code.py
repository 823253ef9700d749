"""A user's Python among the settings: how it is named, and how it is blamed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from seahha.common import SeahhaError


class OwnCode(str):
    """The name of a user's function or regressor, which carries the thing itself.

    Records and files hold only the name. What is read from a file has no `code`: it can be shown, but not run.
    """

    code: Any

    def __new__(cls, name: str, code: Any = None) -> Self:
        named = super().__new__(cls, name)
        named.code = code
        return named


class PartFailed(SeahhaError):
    """A user's heuristic or model raised, or gave an answer that cannot be used."""


@contextmanager
def blaming(part: str) -> Iterator[None]:
    try:
        yield
    except PartFailed:
        raise
    except Exception as error:
        raise PartFailed(f"{part} raised {type(error).__name__}: {str(error)[:500]}") from error
