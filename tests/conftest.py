import gc
import logging
import os
import tempfile

import pytest
from hypothesis import settings

from core.folders import user_folder

# Compiled kernels are shared between runs; logs, preferences and autosaves are not.
os.environ.setdefault(
    "WEAROUT_KERNEL_CACHE", f"{user_folder('cache') or tempfile.mkdtemp()}/kernels"
)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the launcher does
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("WEAROUT_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def driver(qtbot, caplog):
    """The real window at 1366 x 768. A logged error fails the test."""
    from tests.driver import Driver

    gc.disable()
    made = Driver()
    yield made
    made.close()
    gc.collect()
    gc.enable()
    logged = [r for r in caplog.get_records("call") if r.levelno >= logging.ERROR]
    assert len(logged) == made.expected_errors, [logging.Formatter().format(r) for r in logged]


@pytest.fixture
def command(capsys):
    """Runs a command in this process, and gives (exit code, stdout, stderr)."""
    from gui.launcher import run

    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return call
