"""wearout forecast --back-test: a forecast from a past date, against what then happened."""

import argparse
from typing import Any

from core.commands.options.life_options import reading_notes
from core.commands.output import Output
from core.errors import InputError
from core.fleet.back_test.track_record import TrackRecord, back_test
from core.fleet.back_test.trial import Trial
from core.fleet.back_test.wording import (
    miss_problems,
    record_problems,
    record_sentence,
    record_table,
)
from core.progress import Progress
from core.project.project import Project
from core.records.source import life_reading
from core.tables.table import iso_date

_OF_THE_FUTURE = ("replace", "out", "lead_time", "usage_factor", "start_year", "confidence")


def check_back_test_options(args: argparse.Namespace) -> None:
    if (args.back_test is None) != (args.days is None):
        raise InputError("--back-test DATE and --days N go together.", code="bad-option")
    for name in _OF_THE_FUTURE if args.back_test is not None else ():
        if getattr(args, name) is not None and getattr(args, name) is not False:
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} does not go with --back-test.", code="bad-option")


def run_back_test(project: Project, args: argparse.Namespace, progress: Progress) -> Output:
    if (cut := iso_date(args.back_test).astype("M8[D]").item()) is None:
        raise InputError(
            f"--back-test needs a date as year-month-day, not “{args.back_test}”.",
            code="bad-option",
        )
    record = back_test(project, cut, args.days, progress, args.method)
    data = {
        "back_test": _figures(record.trials[0]),
        "level": record.level,
        "life": record.life,
        "method": args.method,
    }
    problems = [*miss_problems(record), *record_problems(record)]
    problems += [*life_reading(project, progress).problems, *reading_notes(project, progress)]
    return Output(data, [record_sentence(record), record_table(record)], problems)


def trial_figures(record: TrackRecord | None) -> list[dict[str, Any]]:
    return [_figures(trial) for trial in record.trials] if record else []


def _figures(trial: Trial) -> dict[str, Any]:
    forecast, ran = trial.forecast, trial.time_run
    return {
        "cut": trial.cut.isoformat(),
        "until": trial.until.isoformat(),
        "units": trial.units,
        "failures_before": trial.failures_before,
        "in_service": trial.in_service,
        "withdrawn": trial.withdrawn,
        "expected": forecast and forecast.expected,
        "interval": forecast and (forecast.low, forecast.high),
        "actual": ran.actual,
        "expected_for_time_run": ran.expected,
        "interval_for_time_run": (ran.low, ran.high),
        "missed": trial.missed,
    }
