import json
from collections import Counter

import numpy as np
import pytest

from core.damage import examples
from core.damage.fatigue import rainflow
from core.damage.fatigue.curve import StressLifeCurve
from core.damage.fatigue.history import HISTORY
from core.damage.fatigue.rainflow import count_cycles, turning_points
from core.damage.fatigue.study import fatigue_damage
from core.damage.settings import FatigueSettings
from core.errors import InputError
from core.project.project import Project
from core.tables.reading import read_table
from tests.core.damage.building import faults_of, project_of
from tests.reference import reference_file

CURVE = FatigueSettings(stress_range=10.0, cycles=1000.0, slope=2.0)


def plain_counts(loads):
    """By the four-point rule, which is not the kernel's. The totals by range must agree."""
    kept = [v for at, v in enumerate(loads) if not at or v != loads[at - 1]]
    turns = [b for a, b, c in zip(kept, kept[1:], kept[2:], strict=False) if (b - a) * (c - b) < 0]
    stack, counts = [], Counter()
    for turn in [kept[0], *turns, kept[-1]][: len(kept)]:
        stack.append(turn)
        while len(stack) > 3:
            before, inner, after = np.abs(np.diff(stack[-4:]))
            if inner > min(before, after):
                break
            counts[inner] += 1
            del stack[-3:-1]
    for size in np.abs(np.diff(stack)):
        counts[size] += 0.5
    return counts


def by_range(cycles):
    counts = Counter()
    for size, count in zip(cycles.ranges, cycles.counts, strict=True):
        counts[size] += count
    return counts


def record(text, **settings):
    return project_of({HISTORY: text}, CURVE).changing(FatigueSettings, **settings)


def test_random_records_with_plateaus_in_any_batches(monkeypatch):
    rng = np.random.default_rng(1)
    for _ in range(300):
        loads = rng.integers(-4, 5, rng.integers(1, 60)).astype(float)
        monkeypatch.setattr(rainflow, "_BATCH", int(rng.integers(1, 70)))
        assert by_range(count_cycles(loads)) == plain_counts(loads.tolist())
        # One more block adds just the cycles of a block that repeats.
        more, fewer = (plain_counts(np.tile(loads, n).tolist()) for n in (4, 3))
        assert by_range(count_cycles(loads, repeats=True)) == more - fewer


@pytest.mark.parametrize("name", ["astm_e1049", "sea", "seeded_plateaus_1049"])
@pytest.mark.parametrize("way", ["once", "repeating_block"])
def test_the_reference_records(name, way):
    known = json.loads(reference_file("data/answers.json").read_text())[f"rainflow/{name}.csv"]
    table, right = read_table(reference_file(f"data/rainflow/{name}.csv")), known[way]
    settings = FatigueSettings(50.0 if name == "sea" else 1.0, 90.0, repeating=way != "once")
    project = HISTORY.filled(Project(), table).with_settings(settings)
    assert len(turning_points(table.columns[-1].values)) == known["turning_points_with_both_ends"]
    cycles = fatigue_damage(project).cycles[0]
    assert (cycles.total, cycles.largest_range) == (right["cycles"], right["largest_range"])
    for power in (3, 5):
        total = cycles.counts @ cycles.ranges**power
        assert total == pytest.approx(right[f"sum_n_range{power}"], rel=1e-9)
    for key, more in {
        "single_slope": {},
        "two_slopes": {"knee_cycles": 5e6, "second_slope": 5.0, "limit_cycles": 1e8},
        "goodman": {"strength": 600.0},
    }.items():
        damage = fatigue_damage(project.changing(FatigueSettings, **more)).per_run[0]
        assert damage == pytest.approx(right[f"miner_{key}"], rel=1e-9, abs=0)
    if "count_by_range" in right:
        assert by_range(cycles) == {float(k): n for k, n in right["count_by_range"].items()}
    if "range_mean_count" in right:
        ours = np.column_stack([cycles.ranges, cycles.means, cycles.counts])
        assert ours.tolist() == right["range_mean_count"]


def test_a_curve_with_a_knee_and_a_limit_by_hand():
    curve = StressLifeCurve(100.0, 1e6, 3.0, knee_cycles=8e6, second_slope=5.0, limit_cycles=256e6)
    damage = curve.damage_of(np.array([200, 100, 50, 25.0001, 24.9, 0]))
    assert damage == pytest.approx([8e-6, 1e-6, 1 / 8e6, 1 / 256e6, 0, 0], rel=1e-4, abs=0)


@pytest.mark.parametrize(
    "text",
    [
        "beam,load\nA,0\nB,0\nA,10\nB,20\nA,0\nB,0",
        "Träger,t,Dehnung\nA,1,0\nA,2,10\nA,3,0\nB,1,0\nB,2,20\nB,3,0",
        "time,A,B\n1,0,0\n2,10,20\n3,0,0\n4,,0",
    ],
)
def test_several_units_in_any_layout(text):
    result = fatigue_damage(record(text, runs=50.0, per_year=100.0))
    assert (result.records.names, result.per_run) == (("A", "B"), pytest.approx([1e-3, 4e-3]))
    assert result.sentence.replace("\u00a0", " ") == (
        "Inspect B first: it has used 20 % of its fatigue life, and the rest lasts about 2 years."
    )


def test_the_headlines_agree_with_their_tables():
    result = fatigue_damage(examples.booms(Project()))
    name, used, _, years, *_ = (column[0] for column in result.tables[0].columns)
    assert f"{name} first: it has used {100 * used:.0f}\u00a0%" in result.sentence
    assert f"about {years:.2g}\u00a0years" in result.sentence
    matrix = result.matrix
    assert matrix.counts.sum() == result.cycles[result.shown].total
    assert matrix.damage.sum() == pytest.approx(result.per_run.max())
    least = float(result.cycles_sentence.split()[5])
    large = result.cycles[result.shown].ranges >= least
    share = result.damages[result.shown][large].sum() / result.per_run.max()
    assert f"do {100 * share:.0f}\u00a0% of the damage" in result.cycles_sentence


def test_faults_and_doubts():
    gap = faults_of(fatigue_damage, record("t,load\n1,0\n2,\n3,5"))
    assert "blank" in gap[HISTORY.key, 1, "load"]
    rows = [f"{t},{t % 2}" for t in (*range(12), 3)]
    assert list(faults_of(fatigue_damage, record("time,load\n" + "\n".join(rows)))) == [
        (HISTORY.key, 12, "time")
    ]
    with pytest.raises(InputError, match="not below the strength"):
        fatigue_damage(record("load\n0\n30\n0", strength=10.0))
    spiked = fatigue_damage(record("load\n" + "0\n1\n" * 150 + "99\n" + "0\n1\n" * 5))
    assert spiked.problems[0].code == "few-cycles-dominate"
    assert "No cycle" in fatigue_damage(record("load\n5\n5\n5")).sentence


def test_the_command(command, tmp_path):
    (tmp_path / "rig.csv").write_text("volts,noise\n0,1\n4,7\n0,2\n2,3\n0,1\n")
    words = "--column", "volts", "--factor", "5", "--curve", "10,1000,2", "--json"
    code, out, _ = command("damage", "cycles", str(tmp_path / "rig.csv"), *words)
    answer = json.loads(out)
    assert (code, answer["cycles"], answer["largest_range"]) == (0, 2, 20)
    assert answer["damage"] == pytest.approx(5e-3)
    assert "--curve" in command("damage", "cycles", str(tmp_path / "rig.csv"))[2]
