import subprocess
import sys
from pathlib import Path

from core.areas import AREAS
from core.commands.dispatch import COMMANDS
from gui.section import TABS

ROOT = Path(__file__).parents[2]


def test_the_list_of_areas_names_just_what_is_there():
    def having(pattern):
        return {path.parent.name for path in ROOT.glob(pattern)}

    assert {area.folder for area in AREAS} == having("core/*/__init__.py")
    assert {area.folder for area in AREAS if area.settings} == having("core/*/settings.py")
    assert {area.folder for area in AREAS if area.checks} == having("core/*/checks.py")
    assert {tab.lower() for tab in TABS} == having("gui/tabs/*/tab.py")
    assert all((ROOT / "core" / "commands" / f"{name}.py").is_file() for name in COMMANDS)


def test_launch_loads_neither_pandas_nor_an_analysis():
    script = """
import sys, gui.launcher, gui.window
print(*{"pandas", "numba", "scipy"} & set(sys.modules))
from core.examples import EXAMPLES
from core.project.project import Project
import gui.tabs.likelihood.tab
EXAMPLES["barrels-2020"].added_to(Project())
print("pandas" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False"]
