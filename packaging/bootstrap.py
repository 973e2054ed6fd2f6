"""Sets up all that Wearout needs, then does one job. Needs only Python 3.11 or later.

usage: python packaging/bootstrap.py JOB [ARGUMENTS]

  run        open the program, or run one of its commands
  test       run the tests
  check      run ruff and mypy, and check that core imports no Qt
  build      build the standalone program and its archive in dist/
  benchmark  time Wearout beside its peers
"""

import ctypes
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# What Qt loads from the system, and the package that holds it under apt, dnf and pacman.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": (
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
}
FONT = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")
OBJDUMP = ("binutils", "binutils", "binutils")
INSTALLERS = (
    ("apt-get", "install", "-y", "--no-install-recommends"),
    ("dnf", "install", "-y"),
    ("pacman", "-S", "--needed", "--noconfirm"),
)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def call(*command: object) -> int:
    """Set-up talks on stderr, which leaves stdout to the job."""
    return subprocess.call([str(word) for word in command], stdout=sys.stderr)


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_packages(job: str) -> list[tuple[str, str, str]]:
    missing = [packages for library, packages in QT_LIBRARIES.items() if not loads(library)]
    if not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        missing.append(FONT)
    if job == "build" and not shutil.which("objdump"):
        missing.append(OBJDUMP)
    return missing


def install_system_packages(missing: list[tuple[str, str, str]]) -> bool:
    """Install them as root or by password-free sudo; otherwise print the line to run."""
    kind = next((at for at, words in enumerate(INSTALLERS) if shutil.which(words[0])), None)
    names = sorted({packages[kind or 0] for packages in missing})
    if kind is None:
        say(f"Qt needs your system's equivalents of these Debian packages: {' '.join(names)}")
        return False
    steps = [["apt-get", "update"]] * (kind == 0) + [[*INSTALLERS[kind], *names]]
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    allowed = not prefix or (shutil.which("sudo") and call(*prefix, "true") == 0)
    if allowed and [call(*prefix, *step) for step in steps][-1] == 0:
        return True
    line = " && ".join(shlex.join(["sudo", *step]) for step in steps)
    say(f"Qt needs system libraries that are missing here. Run:\n\n    {line}\n")
    return False


def prepare_environment(requirements: str) -> None:
    """Make .venv and install the pinned packages, unless that was done for these very pins."""
    inputs = [ROOT / "pyproject.toml", *sorted((ROOT / "packaging").glob("requirements*.txt"))]
    state = hashlib.sha256(b"".join([os.fsencode(ROOT), *map(Path.read_bytes, inputs)])).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == state:
        return
    say("Setting up Wearout's own environment in .venv. This is done once.")
    has_pip = PYTHON.exists() and call(PYTHON, "-m", "pip", "--version") == 0
    if not has_pip and call(sys.executable, "-m", "venv", ENVIRONMENT):
        venv = ("python3-venv", "python3", "python")
        mended = sys.platform == "linux" and install_system_packages([venv])
        if not mended or call(sys.executable, "-m", "venv", ENVIRONMENT):
            sys.exit("Python could not make a virtual environment. The reason is printed above.")
    pip = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    if call(*pip, "-r", ROOT / "packaging" / requirements) or call(*pip, "--no-deps", "-e", ROOT):
        sys.exit("The packages could not be installed. The reason is printed above.")
    stamp.write_text(state)


def main() -> int:
    jobs = {
        "run": [["-P", "-m", "gui"]],
        "test": [["-m", "pytest", "-n", "2", "--dist", "loadfile"]],
        "check": [
            ["-m", "ruff", "check", "."],
            ["-m", "ruff", "format", "--check", "."],
            ["-m", "mypy"],
            ["packaging/check_layers.py"],
        ],
        "build": [["packaging/build.py"]],
        "benchmark": [["-m", "tests.benchmarks"]],
    }
    job, *arguments = sys.argv[1:] or [""]
    if job not in jobs:
        say(__doc__)
        return 2
    if sys.version_info < (3, 11):  # noqa: UP036 - this is the one file that older Pythons run
        sys.exit("Wearout needs Python 3.11 or later.")
    if sys.platform == "linux" and (missing := missing_packages(job)):
        if not install_system_packages(missing):
            return 1
    prepare_environment("requirements.txt" if job == "run" else "requirements-dev.txt")
    folder = None if job == "run" else ROOT
    return max(abs(subprocess.call([PYTHON, *step, *arguments], cwd=folder)) for step in jobs[job])


if __name__ == "__main__":
    sys.exit(main())
