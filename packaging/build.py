"""Builds dist/Wearout, the standalone program, and its versioned archive with a checksum."""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from notices import write_notices

from core.processor import supported_levels
from core.version import VERSION

ROOT = Path(__file__).resolve().parent.parent
STAGED, PROGRAM = ROOT / "build" / "staged", ROOT / "dist" / "Wearout"
MOST_BYTES = 520 * 10**6


def compile_kernels(level: str) -> None:
    """The self-test calls every kernel, so it both fills the cache and proves this level."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        chosen = {"WEAROUT_CPU": level, "WEAROUT_KERNEL_CACHE": str(STAGED / "kernels")}
        command = [sys.executable, "-m", "gui", "self-test", "--hidden", "--json"]
        environment = {**os.environ, **chosen, "WEAROUT_HOME": home}
        run = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True)
    print(f"Kernels for {level}: {run.stdout.strip()}", flush=True)
    if run.returncode:
        sys.exit(f"The self-test failed at the {level} level.")


def freeze() -> None:
    places = ["--distpath", PROGRAM.parent, "--workpath", ROOT / "build" / "pyinstaller"]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places]
    subprocess.run([*command, ROOT / "packaging" / "wearout.spec"], check=True)


def strip_symbols() -> None:
    """Only from the few files that carry many: strip can damage libraries patched for a wheel."""
    if sys.platform == "linux":
        patterns = ("libpython*", "python*/lib-dynload/*.so", "llvmlite/binding/libllvmlite.so")
        files = [path for pattern in patterns for path in (PROGRAM / "_internal").glob(pattern)]
        for path in files:
            path.chmod(0o755)
        subprocess.run(["strip", "--strip-unneeded", *files], check=True)


def add_installer() -> None:
    names = {"win32": ["install.cmd", "install.ps1"], "linux": ["install.sh", "wearout.desktop"]}
    for name in names.get(sys.platform, ["install.sh"]):
        shutil.copy(ROOT / "packaging" / name, PROGRAM)
    shutil.copy(ROOT / "resources" / "icons" / "wearout.png", PROGRAM)
    shutil.copy(ROOT / "docs" / "install.md", PROGRAM / "README.txt")


def pack() -> Path:
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
    name = PROGRAM.parent / f"Wearout-{VERSION}-{system}-{platform.machine().lower()}"
    kind = "zip" if sys.platform == "win32" else "gztar"
    archive = Path(shutil.make_archive(str(name), kind, PROGRAM.parent, PROGRAM.name))
    with archive.open("rb") as file:
        line = f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {archive.name}\n"
    Path(f"{archive}.sha256").write_bytes(line.encode())
    return archive


def main() -> None:
    for folder in (STAGED, PROGRAM.parent):
        shutil.rmtree(folder, ignore_errors=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(compile_kernels, supported_levels()))
    freeze()
    strip_symbols()
    write_notices(PROGRAM, (STAGED / "binaries.txt").read_text(encoding="utf-8").splitlines())
    add_installer()
    size = sum(path.lstat().st_size for path in PROGRAM.rglob("*") if not path.is_dir())
    if size > MOST_BYTES:
        sys.exit(f"The program takes {size / 1e6:.0f} MB, over the {MOST_BYTES / 1e6:.0f} allowed.")
    archive = pack()
    print(f"{archive.name}: {archive.stat().st_size / 1e6:.0f} MB, {size / 1e6:.0f} MB unpacked")


if __name__ == "__main__":
    main()
