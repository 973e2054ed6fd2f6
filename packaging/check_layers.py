"""Fails if the source breaks one of the rules in docs/architecture.md, and names each place."""

import ast
import importlib
import pkgutil
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from core.areas import AREAS

ROOT = Path(__file__).resolve().parent.parent
WINDOW = ("PySide6", "shiboken6", "pyqtgraph", "PyQt5", "PyQt6", "gui")
BARRED = ("socket", "ssl", "http", "urllib", "requests", "PySide6.QtNetwork", "pickle")
ALLOWED = {("core/kernel_cache.py", "pickle")}
LAYERS = [area.folder for area in AREAS]
MOST_FILES = 20

Sources = dict[str, ast.Module]
"""Each source file, by its path from the root."""


def imports(name: str, tree: ast.Module) -> Iterator[tuple[int, str]]:
    """Every import in the file by its full name, those inside functions and conditions too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = name.split("/")[: -node.level] if node.level else []
            module = ".".join(filter(None, [*package, node.module]))
            yield from ((node.lineno, f"{module}.{alias.name}") for alias in node.names)


def barred_imports(sources: Sources) -> Iterator[str]:
    for name, tree in sources.items():
        barred = tuple(f"{b}." for b in (WINDOW + BARRED if name.startswith("core/") else BARRED))
        for line, module in imports(name, tree):
            if (name, module) not in ALLOWED and f"{module}.".startswith(barred):
                yield f"{name}:{line} imports {module}"


def imports_out_of_order(sources: Sources) -> Iterator[str]:
    """A folder of core imports only the top of core and the folders before it."""
    for name, tree in sources.items():
        package, folder, *inside = name.split("/")
        if package != "core":
            continue
        if inside and folder not in LAYERS:
            yield f"{name} is in a folder that core/areas.py does not list"
            continue
        later = LAYERS[LAYERS.index(folder) + 1 :] if inside else LAYERS
        for line, module in imports(name, tree):
            if f"{module}.".startswith(tuple(f"core.{layer}." for layer in later)):
                yield f"{name}:{line} imports {module}, from a later layer"


def crowded_folders(sources: Sources) -> Iterator[str]:
    for folder, files in Counter(name.rpartition("/")[0] for name in sources).items():
        if files > MOST_FILES:
            yield f"{folder} holds {files} source files, more than {MOST_FILES}"


def _classes(sources: Sources) -> Iterator[tuple[str, ast.ClassDef]]:
    for name, tree in sources.items():
        yield from ((name, node) for node in ast.walk(tree) if isinstance(node, ast.ClassDef))


def shared_class_names(sources: Sources) -> Iterator[str]:
    places: dict[str, list[str]] = {}
    for name, node in _classes(sources):
        places.setdefault(node.name.lstrip("_"), []).append(name)
    for called, names in places.items():
        if len(names) > 1:
            yield f"class {called} is defined in {' and '.join(names)}"


def problems_without_a_code(sources: Sources) -> Iterator[str]:
    def uncoded(name: str, scope: ast.AST, *makers: str) -> Iterator[str]:
        for node in ast.walk(scope):
            if isinstance(node, ast.Call) and f".{ast.unparse(node.func)}".endswith(makers):
                code = next((k.value for k in node.keywords if k.arg == "code"), None)
                if code is None or (isinstance(code, ast.Constant) and code.value in ("", "other")):
                    yield f"{name}:{node.lineno} gives its problem no code"

    for name, tree in sources.items():
        yield from uncoded(name, tree, ".Problem", ".InputError")
    for name, node in _classes(sources):
        if "InputError" in map(ast.unparse, node.bases):
            yield from uncoded(name, node, ".super().__init__")


def faults(root: Path) -> Iterator[str]:
    paths = sorted(path for package in ("core", "gui") for path in (root / package).rglob("*.py"))
    sources = {p.relative_to(root).as_posix(): ast.parse(p.read_text("utf-8")) for p in paths}
    yield from barred_imports(sources)
    yield from imports_out_of_order(sources)
    yield from crowded_folders(sources)
    yield from shared_class_names(sources)
    yield from problems_without_a_code(sources)


def main() -> int:
    found = list(faults(ROOT))
    modules = list(pkgutil.walk_packages(importlib.import_module("core").__path__, "core."))
    for module in modules:
        importlib.import_module(module.name)
    found += [f"importing core loads {name}" for name in (*WINDOW, "pandas") if name in sys.modules]
    print("\n".join(found) or f"The {len(modules)} modules of core keep to their layers.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
