"""Gathers the licences of all that the standalone program carries."""

import platform
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

import msgspec

from gui.help.licences import SHIPPED, Library, described, libraries

PREFACE = """Wearout carries the libraries below, each under its own licence.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are separate
shared libraries in _internal/PySide6, which you may replace. The Qt Project publishes their source.
"""


def write_notices(program: Path, binaries: Sequence[str]) -> None:
    """A text file for people, and the same for Help > About."""
    carried = [*libraries(), described(metadata.distribution("pyinstaller")), _python()]
    carried += [*_system_libraries(binaries), *_licence_texts()]
    (program / "_internal" / "resources" / SHIPPED.name).write_bytes(msgspec.json.encode(carried))
    parts = [f"{c.name} {c.version}\n{c.licence}\n\n{c.text}" for c in carried]
    text = f"\n\n{'=' * 78}\n".join([PREFACE, *parts])
    (program / "THIRD-PARTY-NOTICES.txt").write_text(text, encoding="utf-8")


def _python() -> Library:
    places = [Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)]
    found = next(path for place in places if (path := place / "LICENSE.txt").is_file())
    return Library("Python", platform.python_version(), "PSF-2.0", found.read_text("utf-8"))


def _system_libraries(binaries: Sequence[str]) -> Iterator[Library]:
    """Those taken from a Debian or Ubuntu build machine, with their packages' copyright files."""
    names = {Path(path).name for path in binaries if path.startswith(("/lib", "/usr/lib"))}
    if not names:
        return
    if not shutil.which("dpkg-query"):
        listed = "\n".join(sorted(names))
        yield Library("System libraries", "", "See the build system's packages", listed)
        return
    owners = _query("--search", *(f"*/{name}" for name in names))
    for package in sorted({line.split(":")[0] for line in owners.splitlines()}):
        notice = Path("/usr/share/doc") / package / "copyright"
        text = notice.read_text("utf-8", "replace") if notice.is_file() else ""
        yield Library(package, _query("--show", "-f", "${Version}", package), "See its text", text)


def _query(*arguments: str) -> str:
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True).stdout


def _licence_texts() -> Iterator[Library]:
    """The GNU licences that Qt's wheels and system packages refer to but do not carry."""
    for path in sorted((Path(__file__).parent / "licences").glob("*.txt")):
        yield Library(f"Text of the {path.stem}", "", path.stem, path.read_text("utf-8"))
