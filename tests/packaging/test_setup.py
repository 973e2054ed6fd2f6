import re
import runpy
import tomllib
from pathlib import Path

import pytest

from gui.help.manual import manual_pages

ROOT = Path(__file__).parents[2]


def script(name):
    return runpy.run_path(str(ROOT / "packaging" / name))


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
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
