import json
import os
import shlex
import subprocess
import sys

import pytest

from core.commands.output import Output, print_output
from core.errors import Cure, Problem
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


@pytest.mark.skipif(sys.platform == "win32", reason="quotes for a POSIX shell")
def test_a_problem_is_printed_with_its_cures(capsys):
    cures = Cure("Use it", option=("--age", "Bob's age; h")), Cure("Edit the cell")
    problem = Problem("Odd.", "note", 0, "age", code="odd", cures=cures)
    print_output(Output({"x": 1}, [], [problem]), as_json=True)
    out, error = capsys.readouterr()
    typed = error.removeprefix("note: Odd. [Use it: ").removesuffix("]\n")
    assert shlex.split(typed) == ["--age", "Bob's age; h"]
    options = [{"label": cure.label, "option": list(cure.option)} for cure in cures]
    place = {"row": 1, "column": "age", "cures": options}
    found = {"code": "odd", "severity": "note", "message": "Odd.", **place}
    assert json.loads(out) == {"x": 1, "problems": [found]}


def test_a_refusal_gives_its_problem_as_json(command):
    code, out, error = command("fit", FANS, "-x", "--json")
    (problem,) = json.loads(out)["problems"]
    assert (code, problem["code"], problem["severity"]) == (2, "bad-option", "error")
    assert problem["message"] in error
