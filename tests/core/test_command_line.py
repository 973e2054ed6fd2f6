import json
import os
import subprocess
import sys

import pytest

from tests.reference import reference_file

FANS = reference_file("examples/generator_fans.csv")
FLUID = reference_file("examples/insulating_fluid.csv")


@pytest.mark.parametrize(
    "words",
    [("fit", FANS), ("forecast", FANS, "--ahead", 5000), ("compare", FLUID, "--stress", "voltage")],
)
def test_every_command_reads_a_confidence_alike(command, words):
    given = [command(*words, "--confidence", c, "--json")[1] for c in ("0.8", "80", "80%", "0.99")]
    fraction, percent, signed, other = map(json.loads, given)
    assert fraction == percent == signed != other


@pytest.mark.parametrize(
    "words",
    [("fot", FANS), ("fit",), ("fit", "nothing.csv"), ("fit", FANS, "-x"), ("--example", "x")],
)
def test_a_wrong_command_line_exits_with_2_and_one_line(command, words):
    code, out, error = command(*words)
    assert (code, out, len(error.splitlines())) == (2, "", 1)


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads through /proc")
def test_the_launcher_starts_no_blas_threads():
    environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    script = "import gui.launcher, numpy, os; print(len(os.listdir('/proc/self/task')))"
    assert int(subprocess.check_output([sys.executable, "-c", script], env=environment)) == 1
