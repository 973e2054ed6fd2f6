"""Every area's settings, to and from JSON values."""

import importlib
from collections.abc import Mapping
from typing import Any

import msgspec

from core.areas import AREAS
from core.project.project import Project, Settings

_MODULES = [f"core.{area.folder}.settings" for area in AREAS if area.settings]


def settings_kinds() -> dict[str, type[Settings]]:
    """Each `Settings` class, by its section's name."""
    found = (item for name in _MODULES for item in vars(importlib.import_module(name)).values())
    kinds = (item for item in found if isinstance(item, type) and issubclass(item, Settings))
    return {kind.SECTION: kind for kind in kinds if hasattr(kind, "SECTION")}


def encode_settings(project: Project) -> dict[str, Any]:
    """Defaults are written out too, so that a later change of default moves no saved result."""
    sections = {name: kind() for name, kind in settings_kinds().items()} | dict(project.settings)
    return {name: msgspec.to_builtins(s, enc_hook=_python_number) for name, s in sections.items()}


def _python_number(value: Any) -> Any:
    return value.item()


def decode_settings(saved: Mapping[str, Any]) -> dict[str, Settings]:
    """Raises ValueError for anything it does not know, since skipping it would lose work."""
    kinds, sections = settings_kinds(), {}
    for name, values in saved.items():
        if name not in kinds:
            raise ValueError(f"it has settings for “{name}”, which this release does not know")
        try:
            sections[name] = msgspec.convert(values, kinds[name])
        except msgspec.ValidationError as fault:
            raise ValueError(f"the settings for “{name}” are wrong ({fault})") from None
        if unknown := _lost_key(values, msgspec.to_builtins(sections[name])):
            raise ValueError(f"it has a setting “{name}.{unknown}” that this release does not know")
    return sections


def _lost_key(saved: Any, kept: Any) -> str | None:
    if isinstance(saved, dict):
        lost = (key if key not in kept else _lost_key(v, kept[key]) for key, v in saved.items())
        return next(filter(None, lost), None)
    if isinstance(saved, list):
        return next(filter(None, map(_lost_key, saved, kept)), None)
    return None
