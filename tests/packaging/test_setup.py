import re
import runpy
import tomllib
from pathlib import Path

import pytest

from gui.help.manual import manual_pages

ROOT = Path(__file__).parents[2]


def script(name):
    return runpy.run_path(str(ROOT / "packaging" / name))


def test_the_wheel_lists_every_package(monkeypatch):
    listed = []
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr("setuptools.setup", lambda packages, **_: listed.extend(packages))
    runpy.run_path("setup.py")
    markers = [
        path for top in ("core", "gui", "resources") for path in (ROOT / top).rglob("__init__.py")
    ]
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in markers}
    assert set(listed) == found | {"resources.manual"}


def test_the_manual_lists_every_page_and_its_links_lead_somewhere():
    pages = sorted((ROOT / "docs").glob("*.md"))
    assert set(manual_pages()) == {page.stem for page in pages}
    for page in [*pages, ROOT / "README.md"]:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            path = page.parent / (target or page.name)
            assert path.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
                assert anchor in slugs, f"{page.name} links to {target}#{anchor}"


def test_the_layer_check_finds_qt_hidden_in_a_function(tmp_path):
    (tmp_path / "core").mkdir()
    (tmp_path / "core" / "a.py").write_text("def f():\n    from PySide6 import QtCore\n")
    faults = script("check_layers.py")["faults"]
    assert list(faults(tmp_path)) == ["core/a.py:2 imports PySide6.QtCore"]


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"core/life/a.py": "def f():\n    import core.bayes.grid"}, "from a later layer"),
        ({"core/a.py": "if TYPE_CHECKING:\n    from core import tables"}, "from a later layer"),
        ({"core/life/a.py": "from ..fleet import study"}, "core.fleet.study, from a later"),
        ({"core/odd/a.py": ""}, "does not list"),
        ({"gui/a.py": "import socket"}, "imports socket"),
        ({f"gui/a/m{n}.py": "" for n in range(21)}, "gui/a holds 21"),
        ({"core/a.py": "class A: ...", "gui/b.py": "class _A: ..."}, "class A is defined in"),
        ({"gui/a.py": "Problem('Odd.')"}, "no code"),
        ({"core/a.py": "raise errors.InputError('Odd.', code='other')"}, "no code"),
        ({"core/a.py": "class A(InputError):\n    def f(self): super().__init__('')"}, "no code"),
    ],
)
def test_each_rule_of_the_layer_check_can_fail(tmp_path, files, fault):
    sound = {"core/fleet/ok.py": "import core.life.fit\nProblem('Odd.', code='odd')"}
    for name, source in (sound | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(source)
    (found,) = script("check_layers.py")["faults"](tmp_path)
    assert fault in found


def test_every_dependency_is_pinned_for_the_program():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    pins = (ROOT / "packaging" / "requirements.txt").read_text().lower().replace("_", "-")
    assert [n for n in needed if f"\n{re.split('[<>]', n)[0].lower()}==" not in pins] == []


@pytest.mark.parametrize(
    ("tool", "line"),
    [
        (
            "apt-get",
            "sudo apt-get update && sudo apt-get install -y --no-install-recommends libxcb-cursor0",
        ),
        ("dnf", "sudo dnf install -y xcb-util-cursor"),
    ],
)
def test_an_ordinary_user_is_given_the_exact_line_to_run(monkeypatch, capsys, tool, line):
    bootstrap = script("bootstrap.py")
    monkeypatch.setattr("os.geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr("shutil.which", lambda name: name if name == tool else None)
    missing = [bootstrap["QT_LIBRARIES"]["libxcb-cursor.so.0"]]
    assert not bootstrap["install_system_packages"](missing)
    assert f"\n    {line}\n" in capsys.readouterr().err
