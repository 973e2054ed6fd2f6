"""Synthetic tables with a column that only its cells explain, and tables that need no question."""

import numpy as np

from tests.core.records.trades import AGE, BASE, EVEN, FAILED, STATUS, TAG, UNITS, either, seen

_RANDOM = np.random.default_rng(41)
_LOTS, _PAIRS = _RANDOM.integers(60, 900, UNITS), _RANDOM.integers(1, 4, UNITS)
_ROWS = np.arange(1, UNITS + 1)


def pick(*values):
    return _RANDOM.choice(values, UNITS)


def on_failures(values, otherwise=""):
    return np.where(FAILED, np.asarray(values).astype(str), otherwise)


def measured_in(first, second, factor):
    units = np.where(_ROWS % 3, first, second)
    return np.where(units == first, AGE, factor * AGE), units


_HAULS, _FIRINGS = measured_in("trips", "fathoms", 40), measured_in("heats", "tonnes", 120)

# The columns, and the records. None stands for ages in two units.
DOUBTFUL = [
    ({"Miles": AGE, "Status": STATUS, "Antal": EVEN}, seen(EVEN)),
    ({"Pad": TAG, "Hours": BASE * 10 + AGE, "On pad": AGE, "Status": STATUS}, seen()),
    ({"Hours": BASE + AGE, "HSR": AGE, "Status": STATUS}, seen()),
    (
        {"Hours": AGE, "Comments": on_failures(pick("seal leaked", "shaft broke", "ran hot"))},
        seen(),
    ),
    ({"Hours": np.where(FAILED, AGE.astype(str), np.char.add(AGE.astype(str), " S"))}, seen()),
    ({"Days": AGE, "Status": STATUS, "Kpl": EVEN}, seen(EVEN)),
    ({"Headcount": _LOTS, "Weeks": AGE, "Status": STATUS}, seen(_LOTS)),
    ({"Cycles": AGE, "Status": STATUS, "Adet": _PAIRS}, seen(_PAIRS)),
    ({"Ward": pick("East", "West"), "Days": AGE, "Status": STATUS, "On charge": EVEN}, seen(EVEN)),
    ({"Consignment": TAG, "Days": AGE, "Status": STATUS, "Tally": EVEN}, seen(EVEN)),
    ({"Days": AGE, "Ilość": EVEN}, seen(EVEN, all_failed=True)),
    ({"Felt": TAG, "Hours": BASE + AGE, "Clothing run": AGE, "Status": STATUS}, seen()),
    ({"Screen": TAG, "Days": BASE + AGE, "Wetted": AGE, "Status": STATUS}, seen()),
    ({"Pantograph strip": TAG, "km": 30 * BASE + AGE, "Laufweg": AGE, "Status": STATUS}, seen()),
    ({"Tube": TAG, "Hours": BASE + AGE, "Filament": AGE + 0.0, "Status": STATUS}, seen()),
    ({"Needle bar": TAG, "Loom": BASE + AGE, "Hours": AGE, "Status": STATUS}, seen()),
    ({"Die": TAG, "Cycles": BASE + AGE, "Press had": BASE, "Status": STATUS}, seen()),
    ({"Hours": AGE, "How mal": either([70, 190, 381, 381], [799, 803])}, seen()),
    ({"Days": AGE, "Avslut": either(["LK", "BR", "KO"], ["UT", "FL"])}, seen()),
    ({"Days": AGE, "Goodwill": on_failures(BASE / 20, "0")}, seen()),
    ({"Cycles": AGE, "Remarks": on_failures(pick("weld cracked", "hinge broken", "dead"))}, seen()),
    ({"Hours": AGE, "Notes": on_failures(pick("would not prime", "smoke", "seized up"))}, seen()),
    (
        {"Days": AGE, "Explant": either(["Lead noise", "Depleted"], ["Elective", "Infection"])},
        seen(),
    ),
    ({"Hours": AGE, "Ended": either([3, 2, 2], [1, 4])}, seen()),
    ({"Warp": TAG, "Life": _HAULS[0], "Reckoned": _HAULS[1], "Status": STATUS}, None),
    ({"Ladle": TAG, "Age": _FIRINGS[0], "Per": _FIRINGS[1], "Status": STATUS}, None),
    ({"Hoist": TAG, "Status": STATUS, "Clock": _HAULS[1], "Life": _HAULS[0]}, None),
]

HARMLESS = {
    "Notes": pick("see log", "checked by JB", "repainted", "moved to north yard", "spare keys"),
    "Site": pick("Leeds", "Hull", "York"),
    "Price": _LOTS,
    "Unit cost": (_LOTS / 7).round(2),
    "Row": _ROWS,
    "#": _ROWS,
    "Load (kN)": pick(12, 17, 23, 31, 44),
    "Temperature": EVEN,
    "Mass (kg)": EVEN,
    "Year built": pick(2009, 2011, 2014, 2015, 2018),
    "Bay": pick("Bay 1", "Bay 2", "Bay 3", "Bay 4", "Bay 5"),
}
