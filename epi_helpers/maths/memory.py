"""Derivations are done once for each model."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from .errors import DerivationError

P = ParamSpec("P")
T = TypeVar("T")


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    """Like `lru_cache`, but it also remembers that there was no result, which may be the slowest to learn."""

    @lru_cache(maxsize=256)
    def outcome(*args: Any, **options: Any) -> tuple[Any, DerivationError | None]:
        try:
            return function(*args, **options), None
        except DerivationError as error:
            return None, type(error)(*error.args)  # a copy, which holds on to no stack frames

    @wraps(function)
    def call(*args: P.args, **options: P.kwargs) -> T:
        result, error = outcome(*args, **options)  # type: ignore[arg-type]
        if error:
            raise type(error)(*error.args)
        return result

    return call
