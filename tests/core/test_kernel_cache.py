import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import core

FILES = ("__init__", "jit", "kernel_cache", "processor", "folders", "version")
CALLER = """from core.jit import kernel
from core.callee import inner
@kernel
def outer(x): return inner(x)"""
CALLEE = "from core.jit import kernel\n@kernel\ndef inner(x): return x + {}"


@pytest.fixture
def run(tmp_path):
    """Calls a kernel in a new process, and gives its result and whether it was compiled."""
    (tmp_path / "core").mkdir()
    for name in FILES:
        shutil.copy(Path(core.__file__).with_name(f"{name}.py"), tmp_path / "core")
    (tmp_path / "core" / "caller.py").write_text(CALLER)
    (tmp_path / "core" / "callee.py").write_text(CALLEE.format(1))

    def call(cache=tmp_path / "cache"):
        script = "from core import caller, jit; print(caller.outer(1), jit.compilations.total > 0)"
        environment = {**os.environ, "WEAROUT_KERNEL_CACHE": str(cache)}
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return call


def test_the_cache_is_used_until_a_callee_changes_or_it_is_damaged(run, tmp_path):
    assert run() == "2 True"
    assert run() == "2 False"
    (tmp_path / "core" / "callee.py").write_text(CALLEE.format(10))
    assert run() == "11 True"
    for entry in (tmp_path / "cache").iterdir():
        entry.write_bytes(entry.read_bytes()[:-50] + bytes(50))
    assert run() == "11 True"


def test_an_unwritable_cache_costs_only_a_compilation(run, tmp_path):
    assert run(cache=tmp_path / "core" / "jit.py" / "cache") == "2 True"
