"""The entry points: learn from histories, and give running engines their life left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.engines.analysis import EngineAnalysis, holds_readings
from core.engines.fitting.model import SetAside
from core.engines.logs.restarts import guess_restart_column
from core.engines.logs.roles import EngineRoles
from core.engines.remaining import caveats
from core.engines.remaining.calibration import LEVELS
from core.engines.remaining.learning import learn
from core.engines.remaining.model import FEWEST_HISTORIES, RemainingModel, Remark
from core.engines.remaining.outlook import EngineOutlook, learnt_outlook
from core.engines.remaining.projection import DriftLine, drift_lines
from core.engines.remaining.reading import engine_and_time, read_runs, time_unit
from core.engines.remaining.runs import Runs
from core.engines.settings import RemainingSettings
from core.errors import Cure, InputError, Problem
from core.formatting import counted
from core.progress import SILENT, Progress
from core.tables.table import Table
from core.units import SECONDS_A_DAY
from core.wording import listed, quoted_list

_HORIZON_SHARE = 0.125


@dataclass(frozen=True, eq=False)
class LifeLeft:
    """Learnt by `model`; or, if that is None, projected along `lines` to `margin` `degrees`."""

    outlook: EngineOutlook
    horizon: float
    problems: tuple[Problem, ...]
    time_title: str
    model: RemainingModel | None = None
    cap: float | None = None
    margin: float = math.nan
    degrees: str = ""
    lines: dict[str, DriftLine] = field(default_factory=dict)

    @property
    def pressing(self) -> bool:
        """Whether some engine may not last the horizon."""
        return bool((self.outlook.low <= self.horizon).any())

    @property
    def doubtful(self) -> bool:
        return any(problem.code in caveats.UNTRUSTWORTHY for problem in self.problems)


def learn_life_left(
    histories: Table,
    running: Table | None = None,
    roles: EngineRoles = EngineRoles(),  # noqa: B008 - frozen
    conditions: Sequence[str] | None = None,
    kept_out: Sequence[str] = (),
    progress: Progress = SILENT,
) -> RemainingModel:
    """Each engine of `histories` failed at its last row. Columns that `running` lacks go unused."""
    roles = engine_and_time(histories, roles)
    if roles.engine is None:
        raise InputError(
            "No column of the histories names the engine. Head that column “Engine”. The columns "
            f"are {quoted_list(histories.names)}.",
            code="role-missing",
            cures=[Cure("Name its column", option=("--engine", "NAME"))],
        )
    shared = {name.casefold() for name in (running or histories).names}
    reasons = {
        name: "was kept out"
        if name in kept_out
        else "does not hold numbers"
        if not holds_readings(histories, name)
        else "is not in the running engines' log"
        if name.casefold() not in shared
        else ""
        for name in histories.names
        if name not in roles.named().values()
    }
    names = [name for name, reason in reasons.items() if not reason]
    runs, problems = read_runs(histories, roles, names, None, progress)
    spans = runs.elapsed[runs.last] > 0
    if spans.sum() < FEWEST_HISTORIES:
        raise InputError(
            f"The histories hold {counted(int(spans.sum()), 'engine')} with readings at more than "
            f"one time. It takes {FEWEST_HISTORIES} to learn from some and test on another. "
            "Without them, project a drift to a margin.",
            code="too-few-histories",
        )
    problems += caveats.lone_rows([e for e, on in zip(runs.engines, spans, strict=True) if not on])
    clocks = _clocks(runs)
    reasons |= {names[place]: "counts time, as the time column does" for place in clocks}
    places = [place for place in range(len(names)) if place not in clocks]
    model = learn(runs.of(spans, places), conditions, progress)
    aside = (SetAside(name, reason) for name, reason in reasons.items() if reason)
    return replace(
        model,
        learnt_from=", ".join(source.name for source in histories.sources),
        synthetic=histories.synthetic,
        roles=roles,
        units=tuple(histories.column(name).unit for name in model.conditions.columns),
        set_aside=(*aside, *model.set_aside),
        notes=tuple(Remark(p.message, p.severity, p.code) for p in problems),
    )


def life_left(
    model: RemainingModel,
    table: Table,
    settings: RemainingSettings = RemainingSettings(),  # noqa: B008 - frozen
    roles: EngineRoles | None = None,
    as_of: float | None = None,
    progress: Progress = SILENT,
    marked: bool = False,
) -> LifeLeft:
    """Of each engine in `table`, after its last row. `roles` are by default the histories'.

    `marked` says that the user has marked a wash, an overhaul or an engine change.
    """
    roles = engine_and_time(table, roles or model.roles)
    runs, problems = read_runs(table, roles, _columns_needed(model, table), as_of, progress)
    renamed = roles.time != model.roles.time
    stated = renamed or (roles.time is not None and table.column(roles.time).unit)
    if runs.dated != model.dated or (stated and runs.unit != model.unit):
        raise InputError(
            f"The histories count life in {model.unit}, and this log in {runs.unit}. Give both "
            "the same time column.",
            code="unit-mismatch",
        )
    outlook, doubts = learnt_outlook(model, replace(runs, unit=model.unit), progress)
    problems += caveats.learnt_caveats(model, outlook, doubts)
    problems += [caveats.restarts_ignored()] * bool(marked or guess_restart_column(table, roles))
    horizon = settings.horizon or _round(_HORIZON_SHARE * model.life)
    return LifeLeft(outlook, horizon, tuple(problems), roles.time or "Reading", model, settings.cap)


def projected_life_left(
    analysis: EngineAnalysis, margin: float, horizon: float | None, progress: Progress = SILENT
) -> LifeLeft:
    """Of the engines that are drifting hot: the time until they run `margin` degrees too hot."""
    log, lines = analysis.log, drift_lines(analysis, progress)
    quantiles = np.array([line.times_to(margin) for line in lines.values()])
    outlook = EngineOutlook(
        tuple(lines),
        np.array([line.time[-1] for line in lines.values()]),
        quantiles.reshape(len(lines), len(LEVELS)),
        time_unit(log.table, log.roles.time, log.dated),
        log.dated,
    )
    span = np.median(log.time[log.starts[1:] - 1] - log.time[log.starts[:-1]])
    return LifeLeft(
        outlook,
        horizon or _round(_HORIZON_SHARE * span / (SECONDS_A_DAY if log.dated else 1)),
        tuple(caveats.projection_caveats(analysis, outlook)),
        log.time_title,
        margin=margin,
        degrees=log.degrees,
        lines=lines,
    )


def _clocks(runs: Runs) -> list[int]:
    """Columns that step evenly, such as a row's number or the true life left."""
    within, found = np.diff(runs.engine) == 0, []
    time = np.diff(runs.time)[within]
    for place, column in enumerate(runs.readings.T):
        steps = np.diff(column)[within]
        for rates in (steps, steps[time > 0] / time[time > 0]):
            rates = rates[np.isfinite(rates)]
            usual = np.median(rates) if len(rates) else 0.0
            if usual and np.mean(np.abs(rates / usual - 1) < 1e-3) > 0.95:
                found.append(place)
    return found


def _columns_needed(model: RemainingModel, table: Table) -> list[str | None]:
    """The model's columns as the table spells them, and None for those it makes no use of."""
    found, present = model.conditions, {name.casefold(): name for name in table.names}
    used = {*found.markers, *found.drivers, *found.sensors} if any(model.blends) else set()
    names = [name if place in used else None for place, name in enumerate(found.columns)]
    if lacking := [f"“{name}”" for name in names if name and name.casefold() not in present]:
        raise InputError(
            f"The log has no column {listed(lacking)}, which the life-left model uses. Give it the "
            "histories' column names, or learn from them again with this log open.",
            code="column-missing",
        )
    for name, unit in zip(names, model.units, strict=True):
        if name and unit and (now := table.column(name).unit) and now.casefold() != unit.casefold():
            raise InputError(
                f"“{name}” is in {now} in this log, but in {unit} in the histories. Put both in "
                "one unit.",
                column=name,
                code="unit-mismatch",
            )
    return [name and present[name.casefold()] for name in names]


def _round(time: float) -> float:
    """The nearest of 1, 2, 2.5 and 5 times a power of ten, whole if it is at least 1."""
    power = 10.0 ** math.floor(math.log10(time)) if time > 0 else 1.0
    steps = (1, 2, 5, 10) if power == 1 else (1, 2, 2.5, 5, 10)
    return min((step * power for step in steps), key=lambda near: abs(near - time))
