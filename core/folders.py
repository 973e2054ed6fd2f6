"""Where the program keeps its own files."""

import os
import tempfile
from pathlib import Path
from typing import Literal

import platformdirs


def user_folder(kind: Literal["cache", "log", "state"]) -> Path | None:
    """A writable private folder, or None where there is none. WEAROUT_HOME overrides the place."""
    try:
        if home := os.environ.get("WEAROUT_HOME"):
            folder = Path(home) / kind
        else:
            folder = Path(getattr(platformdirs, f"user_{kind}_dir")("Wearout", appauthor=False))
        if not folder.is_absolute():
            return None
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return folder
    except (OSError, RuntimeError, KeyError):
        return None
