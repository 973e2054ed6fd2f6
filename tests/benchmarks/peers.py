"""Installs the peers in an environment of their own, and hands them work."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.benchmarks.measuring import ROOT

ENVIRONMENT = ROOT / ".venv-peers"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
REQUIREMENTS = Path(__file__).with_name("requirements.txt")


def install():
    """Unless that was done for these very pins."""
    stamp, pins = ENVIRONMENT / "installed.txt", REQUIREMENTS.read_bytes()
    if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == pins:
        return
    print(f"Installing the peers in {ENVIRONMENT.name}. This is done once.", file=sys.stderr)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    for command in ([sys.executable, "-m", "venv", ENVIRONMENT], [*pip, "-r", REQUIREMENTS]):
        if subprocess.call(command, stdout=sys.stderr):
            sys.exit("The peers could not be installed. The reason is printed above.")
    stamp.write_bytes(pins)


def ask(job, **arrays):
    """What the function of this name in `peer_jobs` gives for these arrays."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "arrays.npz"
        np.savez(file, **arrays)
        command = [PYTHON, "-m", "tests.benchmarks.peer_jobs", job, file]
        subprocess.run(command, cwd=ROOT, check=True)
        with np.load(file) as answer:
            return {name: answer[name][()] for name in answer}
