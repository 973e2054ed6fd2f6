"""How long work reports progress and learns that it is no longer wanted."""

import threading
from collections.abc import Callable
from typing import Any


class Cancelled(Exception):
    """Raised inside work whose result is no longer wanted."""


class Progress:
    """Handed to long work, which calls it (or `check`) at least every 100 ms."""

    def __init__(self, listener: Callable[[float, str], None] | None = None) -> None:
        self._cancelled = threading.Event()
        self._listener = listener
        self.fraction: float | None = None
        self.text = ""
        self.partial: Any = None

    def __call__(self, fraction: float, text: str = "") -> None:
        """Record the share done, from 0 to 1, and raise `Cancelled` if the work should end."""
        self.check()
        self.fraction, self.text = fraction, text or self.text
        if self._listener:
            self._listener(fraction, self.text)

    def publish(self, partial: Any) -> None:
        """Offer an immutable result so far. The window shows the newest at its own pace."""
        self.partial = partial

    def check(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled

    def cancel(self) -> None:
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()


class _Silent(Progress):
    def publish(self, partial: Any) -> None:
        """Keep nothing: this object lives as long as the program."""


SILENT: Progress = _Silent()
"""The default for callers that neither watch nor cancel."""
