"""The archive, a wheel and an install from git, each run as a user would. `.ci/run` runs these."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from tests.reference import DATA, REFERENCE, reference_file

ROOT = Path(__file__).parents[2]
ARCHIVE = os.environ.get("WEAROUT_ARCHIVE")
pytestmark = [
    pytest.mark.skipif(not ARCHIVE, reason="WEAROUT_ARCHIVE does not name a built Linux archive"),
    pytest.mark.timeout(1800),
]


@pytest.fixture(scope="module")
def place():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


@pytest.fixture(scope="module")
def program(place):
    folder = place / "clé USB à Zoë"
    folder.mkdir()
    subprocess.run(["tar", "-xzf", ARCHIVE, "-C", folder], check=True)
    subprocess.run(["chmod", "-R", "a+rX,a-w", folder], check=True)
    return folder / "Wearout"


@pytest.fixture(scope="module")
def display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield {"DISPLAY": f":{server.stdout.readline().strip()}"}
        server.terminate()


@pytest.fixture
def desk(place):
    """A folder that the ordinary user may write in."""
    folder = Path(tempfile.mkdtemp(dir=place))
    folder.chmod(0o777)
    return folder


def as_user(environment):
    """As `nobody`, who has no home folder, with only the given variables."""
    ordinary = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
    return {"env": environment, "cwd": "/", "encoding": "utf-8", **ordinary}


def answer(*command, **how):
    done = subprocess.run([*map(str, command), "--json"], capture_output=True, **how)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_archive_has_its_checksum_notices_and_xcb_libraries(program):
    digest = hashlib.sha256(Path(ARCHIVE).read_bytes()).hexdigest()
    assert Path(f"{ARCHIVE}.sha256").read_text().split() == [digest, Path(ARCHIVE).name]
    notices = (program / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    for name in (
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "numpy",
        "pandas",
        "libxcb-cursor0",
        "Python",
    ):
        assert name in notices
    carried = {path.name.split(".so")[0] for path in program.rglob("*.so*")}
    for name in ("cursor", "icccm", "image", "keysyms", "render-util", "util", "xkb", "shape"):
        assert f"libxcb-{name}" in carried
    assert "libxkbcommon-x11" in carried


def test_it_needs_from_the_system_only_what_any_desktop_has(program):
    libraries = [path for path in program.rglob("*.so*") if path.is_file()]
    headers = subprocess.check_output(["objdump", "-p", program / "wearout", *libraries], text=True)
    wanted = set(re.findall(r"NEEDED\s+(\S+)", headers)) - {path.name for path in libraries}
    c_library = {"libc", "libm", "libdl", "libpthread", "librt", "libutil", "ld-linux-x86-64"}
    assert {name.split(".so")[0] for name in wanted} <= {*c_library, "libEGL", "libGL", "libxcb"}


def test_an_ordinary_user_passes_the_self_test_under_x_without_compiling(program, display):
    result = answer(program / "wearout", "self-test", **as_user(display))
    assert (result["failed"], result["platform"], result["kernels_compiled"]) == (0, "xcb", 0)


def test_an_older_processor_has_its_own_kernels(program):
    result = answer(program / "wearout", "self-test", **as_user({"WEAROUT_CPU": "generic"}))
    assert (result["failed"], result["kernels_compiled"]) == (0, 0)


def test_missing_kernels_are_compiled_even_with_no_home(program, desk):
    copy = shutil.copytree(program, desk / "a", True, shutil.ignore_patterns("kernels"))
    fans = shutil.copy(reference_file("examples/generator_fans.csv"), desk)
    shape = answer(copy / "wearout", "fit", fans, **as_user({}))["shape"]
    assert shape == pytest.approx(REFERENCE["weibull"]["examples/generator_fans.csv"]["shape"])


def test_a_saved_project_becomes_a_pdf_with_no_display(program, desk):
    project = shutil.copy(DATA / "format-1.wearout", desk)
    result = answer(program / "wearout", "report", project, "--out", desk / "é.pdf", **as_user({}))
    text = subprocess.check_output(["pdftotext", desk / "é.pdf", "-"], encoding="utf-8")
    assert " ".join(result["findings"][0].split()) in " ".join(text.split())


@pytest.mark.parametrize("name", ["data/life/bearingcage.csv", "examples/turbine_wheels.csv"])
def test_real_data_reaches_a_posterior(program, desk, name):
    file = shutil.copy(reference_file(name), desk)
    nuts, grid = (
        answer(program / "wearout", "sample", file, "--method", method, **as_user({}))
        for method in ("nuts", "grid")
    )
    assert nuts["rhat"] < 1.01
    assert nuts["p_wear_out"] == pytest.approx(grid["p_wear_out"], abs=0.02)
    assert nuts["mean_life_median"] == pytest.approx(grid["mean_life_median"], rel=0.1)


def test_the_window_opens_an_example_and_quits_by_keyboard(program, display):
    def xdotool(*words):
        return subprocess.check_output(["xdotool", *words], env=os.environ | display, timeout=60)

    command = [program / "wearout", "--example", "wheels"]
    with subprocess.Popen(command, **as_user(display)) as window:
        try:
            found = xdotool(
                "search", "--sync", "--onlyvisible", "--name", "Turbine wheels"
            ).split()[0]
            xdotool("windowfocus", "--sync", found)
            time.sleep(1)
            xdotool("key", "ctrl+q")
            assert window.wait(60) == 0
        finally:
            window.kill()


def test_the_installer_needs_no_administrator_and_removes_itself(program, desk):
    home = as_user({"HOME": str(desk / "my home"), "PATH": os.defpath})
    subprocess.run([program / "install.sh"], check=True, **home)
    local = desk / "my home" / ".local"
    assert "Wearout" in subprocess.check_output([local / "bin" / "wearout", "--version"], **home)
    entry = (local / "share" / "applications" / "wearout.desktop").read_text()
    assert f'Exec="{local}/share/wearout-program/wearout" %f' in entry
    subprocess.run([program / "install.sh", "--remove"], check=True, **home)
    assert [path for path in local.rglob("*") if not path.is_dir()] == []


def test_a_wheel_and_a_git_url_each_run_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    pip, wearout = tmp_path / "env" / "bin" / "pip", tmp_path / "env" / "bin" / "wearout"
    subprocess.run(["git", "clone", "-q", ROOT, tmp_path / "clone"], check=True)
    subprocess.run(
        [pip, "wheel", "-q", "--no-deps", "-w", tmp_path, tmp_path / "clone"], check=True
    )
    for source in (next(tmp_path.glob("*.whl")), f"git+{ROOT.as_uri()}"):
        pins = ROOT / "packaging" / "requirements.txt"
        subprocess.run([pip, "install", "-q", "-c", pins, source], check=True)
        assert answer(wearout, "self-test", "--hidden", cwd=tmp_path)["failed"] == 0
        subprocess.run([pip, "uninstall", "-qy", "wearout"], check=True)
