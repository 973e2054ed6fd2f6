# The one-folder program. packaging/build.py prepares build/staged and then runs this.
import re
import subprocess
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

ROOT = Path(SPECPATH).parent
STAGED = ROOT / "build" / "staged"
ICON = str(ROOT / "resources" / "icons" / "wearout.ico") if sys.platform == "win32" else None


def is_system(path):
    return path.startswith(("/lib", "/usr/lib")) and "python" not in path


def needed_by(path):
    headers = subprocess.run(["objdump", "-p", path], capture_output=True, text=True).stdout
    return re.findall(r"NEEDED\s+(\S+)", headers)


analysis = Analysis(
    [str(ROOT / "gui" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources" / "examples"), "resources/examples"),
        (str(ROOT / "resources" / "icons"), "resources/icons"),
        (str(ROOT / "docs"), "resources/manual"),
        (str(STAGED / "kernels"), "resources/kernels"),
        *collect_data_files("pptx", includes=["templates/*"]),
    ],
    # Tabs, commands and examples are imported by name.
    hiddenimports=collect_submodules("core") + collect_submodules("gui"),
    excludes=[
        *("arviz", "statsmodels", "matplotlib", "h5py", "xarray", "openpyxl", "odf", "xlwt"),
        *("pytest", "hypothesis", "mypy", "mpmath", "pygments", "setuptools", "tkinter", "tests"),
        *("readline", "curses", "sqlite3", "ssl", "_ssl", "yaml"),
        *("pandas.tests", "pandas.io.formats.style", "pandas.io.clipboard", "jinja2", "pyarrow"),
        *("scipy.stats", "scipy.signal", "scipy.integrate", "scipy.ndimage", "scipy.io"),
        *("numba.np.ufunc.omppool",),
        # python-pptx asks Pillow for no more than the size of a PNG, and lxml for plain XML.
        *("PIL._avif", "PIL._webp", "PIL._imagingcms", "PIL._imagingft", "PIL._imagingtk"),
        *("lxml.html", "lxml.isoschematron", "lxml.objectify"),
        *("PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtDBus"),
        *("pyqtgraph.examples", "pyqtgraph.opengl", "numba.np.ufunc.tbbpool"),
    ],
    # A cached kernel is named by a hash of its source, and the fallback compiles from it.
    # python-pptx reaches its templates through "oxml/..", so that folder must be on the disk.
    module_collection_mode={"core": "pyz+py", "pptx.oxml": "pyz+py"},
)

UNUSED = re.compile(
    r"Qt/translations|PySide6/translations|Qt6(Qml|Quick|Pdf|Network|VirtualKeyboard|EglF)|opengl32sw"
    r"|plugins/(tls|networkinformation|generic|egldeviceintegrations)/"
    r"|platforms/(lib)?q(vnc|eglfs|linuxfb|minimal|vkkhr)"
    r"|imageformats/(lib)?q(pdf|tiff|webp|tga|wbmp|icns|gif)|libqgtk3"
    # Untried, where X11 through XWayland is the path that the tests take.
    r"|[Ww]ayland|WlShell|xcbglintegrations"
)
for listed in (analysis.binaries, analysis.datas):
    listed[:] = [entry for entry in listed if not UNUSED.search(entry[0].replace("\\", "/"))]
if sys.platform == "linux":
    # System libraries that only the dropped plug-ins needed (all of GTK, for one) go with them.
    system = {Path(name).name: path for name, path, _ in analysis.binaries if is_system(path)}
    waiting = [p for _, p, kind in analysis.binaries if kind != "SYMLINK" and not is_system(p)]
    while waiting:
        waiting += [system.pop(name) for name in needed_by(waiting.pop()) if name in system]
    analysis.binaries[:] = [entry for entry in analysis.binaries if entry[1] not in system.values()]
(STAGED / "binaries.txt").write_text("\n".join(entry[1] for entry in analysis.binaries), "utf-8")

archive = PYZ(analysis.pure)


def launcher(name, console):
    return EXE(
        archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON, upx=False
    )


# On Windows, wearout.exe serves the command line and wearoutw.exe opens no console.
launchers = [launcher("wearout", True)]
if sys.platform == "win32":
    launchers.append(launcher("wearoutw", False))
COLLECT(*launchers, analysis.binaries, analysis.datas, name="Wearout", upx=False)
