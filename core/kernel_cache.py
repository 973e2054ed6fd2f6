"""Keeps compiled kernels between runs.

numba's own cache follows the working directory when frozen, raises where nothing is
writable, misses edits to callees in other files, and shares one index between processes.
Here each compiled signature is one file, named by a hash of all that it depends on.
"""

import functools
import gzip
import hashlib
import logging
import os
import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import compiler, serialize
from numba.core.runtime import rtsys

from core.folders import user_folder

_ROOT = Path(__file__).resolve().parent.parent
SHIPPED = _ROOT / "resources" / "kernels"
_IMPORT = re.compile(r"^from (core[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_log = logging.getLogger(__name__)


@functools.cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""


@functools.cache
def _stamp(module: str) -> str:
    """A hash of the module and of every `core` module it imports, however indirectly."""
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in found and _source(name):
            found.add(name)
            for package, names in _IMPORT.findall(_source(name)):
                waiting += [package, *(f"{package}.{n}" for n in re.findall(r"\w+", names))]
    return hashlib.sha256("".join(map(_source, sorted(found))).encode()).hexdigest()


@functools.cache
def _writable() -> Path | None:
    if chosen := os.environ.get("WEAROUT_KERNEL_CACHE"):
        return Path(chosen)
    folder = user_folder("cache")
    return folder / "kernels" if folder else None


class KernelCache:
    """Stands in for a dispatcher's cache. A fault in it costs a compilation, never a result."""

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _file_name(self, signature: Any, codegen: Any) -> str:
        function = self._function
        key = (
            function.__module__,
            _stamp(function.__module__),
            str(signature),
            codegen.magic_tuple(),
            (numba.__version__, llvmlite.__version__, sys.version_info[:2]),
        )
        return f"{function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.gz"

    def load_overload(self, signature: Any, context: Any) -> Any:
        name = self._file_name(signature, context.codegen())
        for folder in (SHIPPED, _writable()):
            try:
                if folder is None or not (folder / name).is_file():
                    continue
                # Damaged machine code would crash the process; gzip's checksum refuses it.
                payload = gzip.decompress((folder / name).read_bytes())
                rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
            except Exception:
                _log.warning("Ignoring the cached kernel %s", name, exc_info=True)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        folder = _writable()
        if folder is None or compiled.lifted or compiled.library.has_dynamic_globals:
            return
        try:
            payload = serialize.dumps(compiled._reduce())
            target = folder / self._file_name(signature, compiled.codegen)
            folder.mkdir(parents=True, exist_ok=True)
            draft = target.with_suffix(f".{os.getpid()}")
            draft.write_bytes(gzip.compress(payload, 6, mtime=0))
            draft.replace(target)
        except Exception:
            _log.warning("Could not cache %s", self._function.__name__, exc_info=True)

    def flush(self) -> None:
        """Entries are never out of date: an edit changes their name."""
