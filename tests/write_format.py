"""`python -m tests.write_format` rewrites the test project of the format not yet released.

Run it after adding a setting, and to settle a merge conflict in that file. Once the format is
released, raise RELEASED: its project is then never rewritten.
"""

from core.project.migrations import FORMAT_VERSION
from core.project.storage import open_project, save_project
from tests.reference import DATA

RELEASED = 1

if __name__ == "__main__":
    if FORMAT_VERSION <= RELEASED:
        raise SystemExit(f"Format {FORMAT_VERSION} is released. Add a migration to a new one.")
    project = open_project(DATA / f"format-{RELEASED}.wearout")
    save_project(project, DATA / f"format-{FORMAT_VERSION}.wearout")
