"""What a track record says, and how it qualifies today's forecast."""

from core.errors import Problem
from core.fleet.back_test.track_record import TrackRecord
from core.fleet.back_test.trial import CountScore, Trial
from core.fleet.clock import spelt
from core.fleet.forecasts.register import expected_text
from core.fleet.learning.choices import life_cure
from core.fleet.settings import AVERAGE
from core.formatting import counted, number, percent, span
from core.results import Heading, ResultTable


def qualifier(record: TrackRecord | None) -> str:
    """To follow a forecast's headline. Empty if nothing was missed."""
    if record is None or not record.misses:
        return ""
    by_chance = "" if record.life_fails or record.forecast_fails else ", as chance allows"
    return f"Tried on the past, this forecast {_missed(record)}{by_chance}."


def miss_problems(record: TrackRecord | None) -> list[Problem]:
    if record is None or not record.misses:
        return []
    message = f"The back-test missed, {_by_how_much(record)}. {_advice(record)}"
    if record.life_fails:
        cures = [] if record.life == AVERAGE else [life_cure("Average over lives", AVERAGE)]
        return [Problem(message, code="back-test-missed", cures=tuple(cures))]
    if record.forecast_fails:
        return [Problem(message, code="back-test-usage")]
    return [Problem(message, "note", code="back-test-chance")]


def record_sentence(record: TrackRecord) -> str:
    if not record.trials:
        return (
            "There is no past forecast to test: that needs a failure, and later records of the "
            "units that were then still running."
        )
    if len(record.trials) == 1:
        return _trial_sentence(record.trials[0], record.level) + (
            f" {_advice(record)}" if record.misses else ""
        )
    if record.misses:
        return f"Past forecasts {_missed(record)}, {_by_how_much(record)}. {_advice(record)}"
    failures = sum(trial.time_run.actual for trial in record.trials)
    return (
        f"Past forecasts would have been right: their {percent(record.level)} ranges held in all "
        f"{len(record.trials)} periods, which saw {counted(failures, 'failure')}."
    )


def record_problems(record: TrackRecord) -> list[Problem]:
    """What limits the trials themselves."""
    problems = [Problem(said, "note", code="back-test-skipped") for said in record.refusals]
    for trial in record.trials:
        cut = spelt(trial.cut)
        if trial.forecast is None:
            message = (
                f"No usage rate was known on {cut}, so only the forecast for the time really run "
                "is tested. A rate for every unit would give the other."
            )
            problems.append(Problem(message, "note", code="back-test-no-rate"))
        elif trial.unrated:
            message = f"On {cut}, {counted(trial.unrated, 'unit')} had no rate, and got the median."
            problems.append(Problem(message, "note", code="back-test-median-rate"))
        if trial.forecast and not trial.complete:
            message = (
                f"The records do not follow all the units up to {spelt(trial.until)}, so some "
                "failures may be yet to be found. Go by the forecast for the time really run."
            )
            problems.append(Problem(message, "note", code="back-test-incomplete"))
    return problems


def verdict(trial: Trial) -> str:
    if not trial.missed:
        return "Held"
    score = _missed_score(trial)
    side = "Too few" if score.actual > score.high else "Too many"
    return side if trial.time_run.missed else f"{side}; held for time run"


def record_table(record: TrackRecord) -> ResultTable:
    def cells(score: CountScore | None) -> tuple[float | None, str | None]:
        return (score.expected, span(score.low, score.high)) if score else (None, None)

    rows = [
        (
            *(t.cut.isoformat(), t.until.isoformat(), t.failures_before, t.in_service),
            *(*cells(t.forecast), *cells(t.time_run), t.time_run.actual, verdict(t)),
        )
        for t in record.trials
    ]
    headings: list[Heading | str] = [
        *("From", "To", "Failed before", "In service", Heading("Forecast", expected_text), "Range"),
        *(Heading("For time run", expected_text), "Its range", "Failed", "The forecast"),
    ]
    note = (
        "Each forecast uses only the records up to its first date, and covers the units then in "
        "service, not their replacements. “For time run” is from the same life, for the usage that "
        f"they really had. Ranges are {percent(record.level)} prediction intervals."
    )
    return ResultTable.of_rows("Past forecasts", headings, rows, note)


def _trial_sentence(trial: Trial, level: float) -> str:
    def phrase(score: CountScore) -> str:
        ends = span(score.low, score.high)
        return f"{expected_text(score.expected)} ({percent(level)} range {ends})"

    ran = f"{phrase(trial.time_run)} for the time really run"
    made = f"{phrase(trial.forecast)}, or {ran}" if trial.forecast else ran
    return (
        f"A past forecast {'missed' if trial.missed else 'held'}: "
        f"{number(trial.time_run.actual)} of {counted(trial.in_service, 'unit')} failed from "
        f"{spelt(trial.cut)} to {spelt(trial.until)}. The records up to then gave {made}."
    )


def _missed(record: TrackRecord) -> str:
    return f"missed in {len(record.misses)} of {counted(len(record.trials), 'period')}"


def _missed_score(trial: Trial) -> CountScore:
    score = trial.judged_forecast
    return score if score and score.missed else trial.time_run


def _by_how_much(record: TrackRecord) -> str:
    """The worst miss on each side, in counts, since a ratio to no failures has no meaning."""
    scores = [_missed_score(trial) for trial in record.misses]
    ranked = sorted(scores, key=lambda score: (score.actual + 0.5) / (score.expected + 0.5))
    worst = [s for s in ranked[-1:] if s.actual > s.high] + [
        s for s in ranked[:1] if s.actual < s.low
    ]
    cases = (
        f"{expected_text(s.expected)} where {number(s.actual)} failed" for s in worst or scores[:1]
    )
    return f"{'at worst ' if len(scores) > 1 else ''}expecting {' and '.join(cases)}"


def _advice(record: TrackRecord) -> str:
    if record.life_fails:
        return "The records did not foretell the failures then, and may not now: allow a margin."
    if record.forecast_fails:
        return "The life held, but units were withdrawn or used otherwise than forecast."
    if not any(trial.time_run.missed for trial in record.trials):
        return "For the time that the units really ran, it held."
    return f"A {percent(record.level)} range misses that often by chance."
