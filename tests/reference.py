"""Right answers, and the files they belong to."""

import json
import os
from pathlib import Path

import pytest

import resources

DATA = Path(__file__).parent / "data"
REFERENCE = json.loads((DATA / "reference.json").read_text(encoding="utf-8"))
AWKWARD = json.loads((DATA / "awkward" / "answers.json").read_text(encoding="utf-8"))


def reference_file(name):
    """The path of "examples/...", "awkward/..." or "data/...", skipping if it is not here."""
    kind, _, rest = name.partition("/")
    if kind == "examples":
        return resources.EXAMPLES / rest
    if kind in ("awkward", "misleading"):
        return DATA / name
    folder = os.environ.get("WEAROUT_REFERENCE_DATA")
    if not folder:
        pytest.skip("WEAROUT_REFERENCE_DATA is unset; this public data may not be redistributed")
    return Path(folder) / rest
