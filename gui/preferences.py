"""What is remembered between runs but belongs to no project."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from core.errors import InputError
from core.files import write_atomically
from core.folders import user_folder

_MOST_RECENT = 8
_log = logging.getLogger(__name__)


def _file() -> Path | None:
    folder = user_folder("state")
    return folder / "preferences.json" if folder else None


@dataclass
class Preferences:
    look: str = "system"
    recent: list[str] = field(default_factory=list)

    @staticmethod
    def load() -> "Preferences":
        path = _file()
        try:
            if path and path.exists():
                return msgspec.json.decode(path.read_bytes(), type=Preferences)
        except (OSError, ValueError):
            _log.warning("Ignoring unreadable preferences", exc_info=True)
        return Preferences()

    def remember(self, project: Path) -> None:
        name = str(project.absolute())
        self.recent = [name, *(other for other in self.recent if other != name)][:_MOST_RECENT]
        self.save()

    def save(self) -> None:
        try:
            if path := _file():
                with write_atomically(path) as file:
                    file.write(msgspec.json.encode(self))
        except (InputError, UnicodeError):
            _log.warning("Could not save the preferences", exc_info=True)
