"""Remembers the last few results, so that the views, the report and a what-if share one fit."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any, Generic, TypeVar

R = TypeVar("R")


class Recent(Generic[R]):
    """Keys need only be comparable. Work that raises, or is cancelled, leaves nothing behind."""

    def __init__(self, size: int = 3) -> None:
        self._kept: deque[tuple[Any, R]] = deque(maxlen=size)
        self._lock = threading.Lock()

    def get(self, key: Any, compute: Callable[[], R]) -> R:
        with self._lock:
            for known, result in self._kept:
                if known == key:
                    return result
        result = compute()
        with self._lock:
            self._kept.appendleft((key, result))
        return result
