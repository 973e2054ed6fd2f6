"""The invented tables behind the examples of measured wear and of load histories."""

import numpy as np

from core.tables.table import Column, Source, Table

BORE_LIMIT = 157.0


def bore_readings() -> Table:
    """24 tubes, gauged twice a year. Each bore grows from 155 mm as rounds^0.7, at its own rate."""
    random, tubes, visits = np.random.default_rng(17), 24, 6
    fired = random.uniform(120, 340, (tubes, 1)) * random.uniform(0.6, 1.4, (tubes, visits))
    rounds = (fired.cumsum(axis=1) - fired[:, :1] * 0.5).round(-1)
    new, rate = random.normal(155, 0.02, (tubes, 1)), random.normal(1, 0.15, (tubes, 1))
    bores = new + rate * (rounds / 1000) ** 0.7 + random.normal(0, 0.02, rounds.shape)
    dates = np.datetime64("2023-04") + 6 * np.tile(np.arange(visits), tubes)
    columns = (
        Column.of("Tube", np.arange(201, 201 + tubes).repeat(visits)),
        Column.of("Date", dates),
        Column.of("Rounds", rounds.ravel()),
        Column.of("Bore", bores.round(2).ravel(), "mm"),
    )
    return Table(columns, (Source("Example bore readings", synthetic=True),))


def boom_stresses() -> Table:
    """A day of three cranes: lifts of random weight, each followed by the boom's ringing."""
    random, lifts, steps = np.random.default_rng(17), 60, np.arange(24)
    names, stresses = ("North crane", "Dock crane", "Yard crane"), []
    for usual in (62, 84, 48):
        weights = usual * random.gamma(9, 1 / 9, (lifts, 1))
        ringing = np.exp(-(steps % 12) / 4) * np.cos(2.2 * (steps % 12))
        lift = np.where(steps < 12, 1 + 0.3 * ringing, -0.2 * ringing)
        stresses.append(25 + (weights * lift).ravel() + random.normal(0, 1.5, lifts * len(steps)))
    columns = (
        Column.of("Crane", np.repeat(names, lifts * len(steps)).tolist()),
        Column.of("Time", np.tile(np.arange(lifts * len(steps)) * 20, len(names)), "s"),
        Column.of("Stress", np.concatenate(stresses).round(1), "MPa"),
    )
    return Table(columns, (Source("Example boom stresses", synthetic=True),))
