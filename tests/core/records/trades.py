"""Synthetic tables in the words of other trades, each with the records that it stands for."""

from collections import Counter

import numpy as np

INF = float("inf")
_RANDOM = np.random.default_rng(14)
UNITS = 36
_LIFE, _END = 900 * _RANDOM.weibull(2.2, UNITS), _RANDOM.uniform(250, 1300, UNITS)
FAILED = _LIFE < _END
AGE = np.minimum(_LIFE, _END).round().astype(int)
TAG = [f"{letter}{n}" for n, letter in zip(range(410, 999, 7), "PQRS" * 9, strict=False)]
START = np.datetime64("2016-03-01") + _RANDOM.integers(0, 700, UNITS)
BASE = _RANDOM.integers(2000, 9000, UNITS)


def either(failed, running):
    """A cell for each unit, drawn in turn from the words for its state."""
    words = [np.atleast_1d(failed), np.atleast_1d(running)]
    return [words[not f][i % len(words[not f])] for i, f in enumerate(FAILED)]


def pick(*values):
    return _RANDOM.choice(values, UNITS)


def fleet(*records):
    """From (lower, upper, count)."""
    made = Counter()
    for lower, upper, count in records:
        if count:
            made[float(lower), float(upper), 0.0] += count
    return made


def seen(counts=(1,) * UNITS, all_failed=False):
    return fleet(*zip(AGE, np.where(FAILED | all_failed, AGE, INF), counts, strict=True))


STATUS = either("failed", "running")
CROWDS = np.where(FAILED, _RANDOM.integers(1, 5, UNITS), _RANDOM.integers(8, 90, UNITS))
EVEN = _RANDOM.integers(4, 30, UNITS)
FLOOR = AGE // 200 * 200
BINNED = fleet(
    *zip(np.where(FAILED, FLOOR, AGE), np.where(FAILED, FLOOR + 200, INF), [1] * UNITS, strict=True)
)
YEARS, STOCK, LOST = [1, 2, 3, 4, 5, 6], [820, 760, 655, 540, 410, 230], [3, 9, 14, 21, 18, 16]
BATCHES = [310, 540, 275, 620, 480, 390]
LIFE_TABLE = fleet(
    *((y - 1, y, f) for y, f in zip(YEARS, LOST, strict=True)),
    *zip(YEARS, [INF] * 6, np.subtract(STOCK, LOST) - [*STOCK[1:], 0], strict=True),
)
COHORTS = fleet(
    *zip([0] * 6, YEARS, LOST, strict=True),
    *zip(YEARS, [INF] * 6, np.subtract(BATCHES, LOST), strict=True),
)
_RETURNS = [[2, 5, 4, 9], [1, 3, 6], [0, 4], [2]]


def triangle(labels, shipped, periods, step):
    columns = dict([labels, (shipped, BATCHES[:4])])
    for place, period in enumerate(periods):
        columns[period] = [row[place - i] if place >= i else "" for i, row in enumerate(_RETURNS)]
    failures = [(k * step, (k + 1) * step, n) for row in _RETURNS for k, n in enumerate(row)]
    left = [(len(row) * step, INF, n - sum(row)) for row, n in zip(_RETURNS, BATCHES, strict=False)]
    return columns, fleet(*failures, *left)


def coded(running, found, exact):
    early = FAILED & (AGE < 500)
    ages = np.where(early, 500, AGE)
    truth = fleet(
        *zip(np.where(early, 0, ages), np.where(FAILED, ages, INF), [1] * UNITS, strict=True)
    )
    return ages, np.select([early, FAILED], [found, exact], running), truth


_SIGNS, _WORDS, _LETTERS = (
    coded("0", "-1", "1"),
    coded("heel", "al stuk", "stuk"),
    coded("R", "LC", "E"),
)
_CLOCKS = [f"{age * 10:,}:30" for age in AGE]

# By kind of fault: the columns, and the records.
TABLES = {
    "the only number is not the age": [
        (
            {
                "Main": TAG,
                "Nominal bore": pick(80, 110, 160, 225),
                "Laid": START,
                "Burst or surveyed": START + AGE,
                "Status": STATUS,
            },
            seen(),
        ),
        (
            {
                "Trafo": TAG,
                "kVA": pick(250, 400, 630, 1000),
                "Energised": START,
                "De-energised": START + AGE,
                "Status": STATUS,
            },
            seen(),
        ),
        (
            {
                "Implant": TAG,
                "BMI": _RANDOM.uniform(19, 38, UNITS).round(1),
                "Surgery": START,
                "Follow-up": START + AGE,
                "Outcome": STATUS,
            },
            seen(),
        ),
        ({"Pompa": TAG, "Portata": BASE, "Dal": START, "Al": START + AGE, "Stato": STATUS}, seen()),
        (
            {
                "Clear at": np.where(FAILED, FLOOR, AGE),
                "Pitted at": np.where(FAILED, (FLOOR + 200).astype(str), "*"),
            },
            BINNED,
        ),
        (
            {
                "Begin": np.where(FAILED, FLOOR, AGE),
                "Finish": np.where(FAILED, (FLOOR + 200).astype(str), ""),
            },
            BINNED,
        ),
    ],
    "counts": [
        ({"Hours": AGE, "Status": STATUS, "Luminaires": CROWDS}, seen(CROWDS)),
        ({"Sztuk": CROWDS, "Days": AGE, "Status": STATUS}, seen(CROWDS)),
        ({"Cycles": AGE, "Status": STATUS, "Hinges": EVEN}, seen(EVEN)),
        ({"Years": YEARS, "Poles standing": STOCK, "Condemned": LOST}, LIFE_TABLE),
        ({"Ausfälle": LOST, "Bestand": STOCK, "Jahre": YEARS}, LIFE_TABLE),
        ({"Age (years)": YEARS, "Boilers fitted": BATCHES, "Call-outs": LOST}, COHORTS),
        ({"Years in field": YEARS, "Population": BATCHES, "Failed": LOST}, COHORTS),
        triangle(
            ("Build quarter", ["Q1 2022", "Q2 2022", "Q3 2022", "Q4 2022"]),
            "Handsets",
            ["Q2 2022", "Q3 2022", "Q4 2022", "Q1 2023"],
            3,
        ),
        triangle(
            ("Livraison", ["janv. 2023", "févr. 2023", "mars 2023", "avr. 2023"]),
            "Quantité",
            ["févr. 2023", "mars 2023", "avr. 2023", "mai 2023"],
            1,
        ),
    ],
    "a misleading heading": [
        ({"Policy year": YEARS, "On load": STOCK, "Breakdowns": LOST}, LIFE_TABLE),
        ({"Hours": AGE, "Job code": either([11, 17], [40, 45])}, seen()),
    ],
    "a second meter": [
        (
            {"Wheelset": TAG, "Wagon km at change": BASE, "Wagon km": BASE + AGE, "Status": STATUS},
            seen(),
        ),
        ({"Tyre": TAG, "Hubo in": BASE, "Hubo out": BASE + AGE, "Status": STATUS}, seen()),
        (
            {"Lager": TAG, "Stand alt": BASE, "Betriebsstunden": BASE + AGE, "Zustand": STATUS},
            seen(),
        ),
        ({"Injector": TAG, "Genset hours": BASE + AGE, "Accrued": AGE, "Status": STATUS}, seen()),
        ({"Drum": TAG, "Crane hours": BASE + AGE, "Rope life": AGE, "Status": STATUS}, seen()),
        ({"Seal": TAG, "Usage": AGE, "Basis": pick("Std", "Lastwechsel"), "Status": STATUS}, None),
    ],
    "found or exact": [
        ({"Coupon": TAG, "Cycles": AGE, "Verdict": either("FAIL", "PASS")}, seen()),
        ({"Hose": TAG, "Hours": AGE, "Result": either("leaking", "ok")}, seen()),
        ({"Éprouvette": TAG, "Cycles": AGE, "Résultat": either("fissuré", "intact")}, seen()),
    ],
    "not every unit failed": [
        (
            {
                "Gearbox": TAG,
                "Hours": AGE,
                "Off-wing code": either(
                    ["Chip light", "Oil loss", "Vibration"],
                    ["TBO reached", "Loaned", "SB embodiment"],
                ),
            },
            seen(),
        ),
        (
            {
                "Zähler": TAG,
                "Tage": AGE,
                "Wechselanlass": either(
                    ["Stillstand", "Undicht", "Anzeige"], ["Eichfrist", "Abriss", "Stichprobe"]
                ),
            },
            seen(),
        ),
        (
            {
                "Washer": TAG,
                "Days": AGE,
                "Service ref": np.where(FAILED, (BASE + 70000).astype(str), ""),
            },
            seen(),
        ),
        (
            {
                "Inverter": TAG,
                "Days": AGE,
                "Credit paid": np.where(FAILED, (BASE / 10).astype(str), "0"),
            },
            seen(),
        ),
        (
            {
                "Liner": TAG,
                "Hours": AGE,
                "State": either("Pulled", ["Pulled", "In hole"]),
                "Pull reason": either(["Parted", "Hole"], ["Workover", ""]),
            },
            seen(),
        ),
        (
            {
                "Lamp": TAG,
                "Hours": AGE,
                "Outage reported": np.where(FAILED, (START + AGE).astype(str), ""),
            },
            seen(),
        ),
    ],
    "codes": [
        ({"Weeks": _SIGNS[0], "Cens": _SIGNS[1]}, _SIGNS[2]),
        ({"Uren": _WORDS[0], "Toestand": _WORDS[1]}, _WORDS[2]),
        ({"Type": _LETTERS[1], "Hours": _LETTERS[0]}, _LETTERS[2]),
    ],
    "a mode or a date as the status": [
        ({"Hours": AGE, "Mechanism": either(["Spalling", "Cage"], "Still in service")}, seen()),
        ({"Km": AGE, "Damage": either(["Flat", "Shelling", "Flange"], "none")}, seen()),
        ({"Horas": AGE, "Causa": either(["Sello", "Eje"], "Suspendido")}, seen()),
        (
            {"Days": AGE, "Date of failure": np.where(FAILED, (START + AGE).astype(str), "n/a")},
            seen(),
        ),
        ({"Cycles": AGE, "Ended by": either(["Weld", "Thread"], ["Runout"])}, seen()),
    ],
    "spellings": [
        ({"Shifts": np.where(FAILED, AGE.astype(str), np.char.add("> ", AGE.astype(str)))}, seen()),
        (
            {
                "Bit": TAG,
                "Metres drilled": np.where(
                    FAILED, AGE.astype(str), np.char.add(AGE.astype(str), "+")
                ),
            },
            seen(),
        ),
        (
            {
                "Rig": TAG,
                "Cycles": np.where(
                    FAILED, AGE.astype(str), np.char.add(AGE.astype(str), " (runout)")
                ),
            },
            seen(),
        ),
        ({"Blade": TAG, "Cuts": np.where(FAILED, AGE, -AGE)}, seen()),
        ({"Life": np.where(FAILED, AGE.astype(str), np.char.add(AGE.astype(str), "*"))}, seen()),
        (
            {"Reg": TAG, "Block time": _CLOCKS, "Status": STATUS},
            fleet(
                *zip(
                    AGE * 10 + 0.5, np.where(FAILED, AGE * 10 + 0.5, INF), [1] * UNITS, strict=True
                )
            ),
        ),
        (
            {
                "Probe": ["", *TAG],
                "Standzeit": ["Hübe", *AGE],
                "Kraft": ["daN", *pick(5, 5)],
                "Status": ["", *STATUS],
            },
            seen(),
        ),
    ],
}


def stress_test(first, second):
    """Life follows the second stress alone."""
    one, other = np.tile([40, 60, 80], 12), np.repeat([10, 15, 22], 12)
    return {"Hours": (_LIFE * (other / 10) ** -3).round(1), first: one, second: other}


STRESS_TESTS = [
    stress_test("Temp (°C)", "Humidity"),
    stress_test("Load (kN)", "Spindle rev/min"),
    stress_test("Temperature", "Ripple"),
    stress_test("Temperatur", "Spannung"),
]


def written(columns, path):
    rows = [columns, *zip(*columns.values(), strict=True)]
    path.write_text("".join(";".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path
