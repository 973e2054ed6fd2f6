"""Fails if `core` imports Qt or the window, or if anything imports a network or pickle module."""

import ast
import importlib
import pkgutil
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WINDOW = ("PySide6", "shiboken6", "pyqtgraph", "PyQt5", "PyQt6", "gui")
BARRED = ("socket", "ssl", "http", "urllib", "requests", "PySide6.QtNetwork", "pickle")
ALLOWED = {("core/kernel_cache.py", "pickle")}


def imports(path: Path) -> Iterator[tuple[int, str]]:
    """Every import in the file, those inside functions too."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((node.lineno, f"{node.module}.{alias.name}") for alias in node.names)


def faults(root: Path) -> Iterator[str]:
    for package, barred in (("core", WINDOW + BARRED), ("gui", BARRED)):
        for path in sorted((root / package).rglob("*.py")):
            name = path.relative_to(root).as_posix()
            for line, module in imports(path):
                if (name, module) not in ALLOWED and any(
                    f"{module}.".startswith(f"{b}.") for b in barred
                ):
                    yield f"{name}:{line} imports {module}"


def main() -> int:
    found = list(faults(ROOT))
    modules = list(pkgutil.walk_packages(importlib.import_module("core").__path__, "core."))
    for module in modules:
        importlib.import_module(module.name)
    found += [f"importing core loads {name}" for name in WINDOW if name in sys.modules]
    print("\n".join(found) or f"No Qt in the {len(modules)} modules of core.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
