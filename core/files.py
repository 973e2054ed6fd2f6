"""Writing a user's file without ever leaving half of one."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from core.errors import InputError


@contextlib.contextmanager
def write_atomically(path: Path) -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only once all of it is on the disk."""
    target = path.resolve()
    draft = target.parent / f".wearout-{secrets.token_hex(6)}.tmp"
    try:
        # Renaming would slip past a read-only mark, and would replace a device or a pipe.
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(0, "it is read-only or is not a file")
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as fault:
        raise InputError(
            f"“{path.name}” could not be written: {fault.strerror or fault}. "
            "Close it in other programs, or choose another place.",
            code="cannot-write",
        ) from fault
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
