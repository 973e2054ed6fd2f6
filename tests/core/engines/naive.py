"""Small logs, and slow, obvious twins that work from the table with dense matrices."""

import numpy as np

from core.engines.logs.roles import EngineRoles, Units
from core.engines.settings import EngineSettings
from core.tables.table import Table

ROLES = EngineRoles("engine", "cycle", "tgt", "ambient", "p30", "p20")
UNITS = Units("K", "K", "kPa", "kPa")


def settings(**changes):
    return EngineSettings(**{"roles": ROLES, "units": UNITS, "training": "all", **changes})


def columns(seed=0, engines=4, cycles=70, sensors=5, own=0.01, memory=0.0):
    """In order of engine and cycle. s0 and s1 matter to all engines, s2 to engine 1 alone."""
    random, rows = np.random.default_rng(seed), engines * cycles
    engine = np.repeat(np.arange(engines), cycles)
    made = {
        "engine": engine + 1.0,
        "cycle": np.tile(np.arange(1.0, cycles + 1), engines),
        "ambient": random.normal(288, 8, rows),
        "p30": random.normal(2900, 150, rows),
        "p20": random.normal(97, 2, rows),
        **{f"s{i}": random.normal(10 * i, 1 + i, rows) for i in range(sensors)},
    }
    noise = random.normal(0, 0.002, rows)
    for row in range(1, rows if memory else 0):
        noise[row] += memory * noise[row - 1]
    logs = 1.3 + 0.85 * np.log(made["ambient"]) + 0.25 * np.log(made["p30"] / made["p20"])
    logs += 0.006 * made["s0"] - 0.003 * (made["s1"] - 10) + noise
    logs += random.normal(0, 0.004, engines)[engine] + own * (engine == 0) * (made["s2"] - 20) / 3
    return {**made, "tgt": np.exp(logs)}


def table(*args, **options):
    return Table.of(columns(*args, **options))


def design(made, model, layer):
    """A layer's full design matrix, in raw units, from the names of the terms it chose."""
    raw = {
        "Intercept": np.ones(len(made["tgt"])),
        "log ambient": np.log(made["ambient"]),
        "log(p30 / p20)": np.log(made["p30"] / made["p20"]),
        **made,
    }
    fit = model.layers[layer]
    parts = [raw[model.variables[term].name] for term in fit.terms]
    for engine in fit.engines:
        mine = made["engine"] == float(engine.name)
        parts += [np.where(mine, raw[model.variables[t].name], 0) for t in engine.terms]
    return np.column_stack(parts)


def prediction_residual(x, y, fitted, row):
    """Refits on the `fitted` rows, and studentizes another row's error."""
    inverse = np.linalg.pinv(x[fitted])
    errors = y - x @ (inverse @ y[fitted])
    variance = np.sum(errors[fitted] ** 2) / (fitted.sum() - x.shape[1])
    return errors[row] / np.sqrt(variance * (1 + np.sum((x[row] @ inverse) ** 2)))


def stepwise(x, y, fixed, free, penalty, most):
    """Refits every neighbouring model at every step."""

    def criterion(chosen):
        used = x[:, [*fixed, *chosen]]
        errors = y - used @ np.linalg.lstsq(used, y)[0]
        return len(y) * np.log(errors @ errors / len(y)) + penalty * used.shape[1]

    chosen = []
    while True:
        moves = [[c for c in chosen if c != gone] for gone in chosen]
        moves += [[*chosen, new] for new in free if new not in chosen and len(chosen) < most]
        best = min(moves, key=criterion, default=chosen)
        if criterion(best) >= criterion(chosen):
            return chosen, criterion(chosen)
        chosen = best
