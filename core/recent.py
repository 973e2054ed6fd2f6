"""Remembers the last few results, so that the views, the report and a what-if share one fit."""

import functools
import threading
from collections import deque
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

P = ParamSpec("P")
R = TypeVar("R")


class Recent(Generic[R]):
    """The results last asked for. Safe from any thread.

    Keys need only be comparable. Work that raises, or is cancelled, leaves nothing behind.
    """

    def __init__(self, size: int = 3) -> None:
        self._kept: deque[tuple[Any, R]] = deque(maxlen=size)
        self._lock = threading.Lock()

    def get(self, key: Any, compute: Callable[[], R]) -> R:
        with self._lock:
            for at, (known, result) in enumerate(self._kept):
                if known == key:
                    del self._kept[at]
                    self._kept.appendleft((known, result))
                    return result
        result = compute()
        with self._lock:
            self._kept.appendleft((key, result))
        return result


class Attached(Generic[R]):
    """One result for each owner, for as long as the owner lives. It must not refer to the owner."""

    def __init__(self) -> None:
        self._kept: WeakKeyDictionary[Any, R] = WeakKeyDictionary()

    def get(self, owner: Any, compute: Callable[[], R]) -> R:
        if owner not in self._kept:
            self._kept[owner] = compute()
        return self._kept[owner]


def remembered(size: int = 3) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """A `Recent` for a function whose arguments are the whole key."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        recent = Recent[R](size)

        @functools.wraps(function)
        def recalled(*args: P.args, **named: P.kwargs) -> R:
            return recent.get((args, named), lambda: function(*args, **named))

        return recalled

    return decorate
