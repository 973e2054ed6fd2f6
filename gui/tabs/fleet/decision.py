"""What the Fleet tab puts on the one-page brief. No Qt."""

from dataclasses import replace

from core.fleet.back_test.track_record import TrackRecord
from core.fleet.back_test.wording import record_sentence
from core.fleet.forecasts.counts import CountLaw
from core.fleet.forecasts.outlook import REPLACEMENT, Outlook
from core.fleet.forecasts.register import Register, expected_text, life_text
from core.fleet.forecasts.spares import Spares
from core.fleet.study import FleetStudy
from core.formatting import number, rough_percent, span
from core.results import ResultTable
from gui.pages.page import Page
from gui.section import Decision, KeyNumber, basis_of, excerpt


def spares_decision(
    study: FleetStudy, spares: Page, forecast: Page, register: Register, record: TrackRecord | None
) -> Decision:
    """From the Spares and Forecast pages."""
    page = replace(
        spares,
        figures=[spares.figures[0], forecast.figures[-1]],
        tables=[_watched(register)],
        problems=[*study.problems, *spares.problems, *forecast.problems],
    )
    basis = [study.life.linked.description if study.life.linked else basis_of(study.data)]
    # A miss is told by the answer and its warning.
    if record and record.trials and not record.misses:
        basis.append(f"Tried on the past. {record_sentence(record)}")
    numbers = _numbers(study, spares.result, forecast.result)
    return Decision(page, numbers=numbers, basis=" ".join(basis))


def policy_decision(study: FleetStudy, inspection: Page, replacement: Page) -> Decision:
    problems = [*study.problems, *inspection.problems, *replacement.problems]
    return Decision(Page(inspection.sentence, problems=problems), [replacement.sentence])


def _numbers(study: FleetStudy, spares: Spares, outlook: Outlook) -> list[KeyNumber]:
    clock = study.clock

    def failures(law: CountLaw, time: float, replaced: bool) -> KeyNumber:
        ends = f"{study.level_text} range {span(*law.interval(study.settings.level))}"
        meaning = f"failures expected {clock.by(time)} ({ends}), with {REPLACEMENT[replaced]}"
        return KeyNumber(expected_text(law.expected), meaning)

    numbers = [failures(spares.demand, clock.lead_time, spares.renewed)]
    if clock.horizon != clock.lead_time:
        numbers.append(failures(outlook.shown.at_horizon, clock.horizon, outlook.replaced))
    units = study.fleet.units
    return [*numbers, KeyNumber(number(units), f"unit{'s' * (units != 1)} in service")]


def _watched(register: Register) -> ResultTable:
    table, at_risk = register.table, int((register.risks > 0).sum())
    titles = [heading.title for heading in table.headings]
    risk = next(c for c, title in enumerate(titles) if title.startswith("Risk "))
    shown = excerpt(table, "Units to watch", range(risk + 2), at_risk)
    *which, chance, left = shown.headings
    rough = replace(chance, show=rough_percent), replace(left, show=lambda v: life_text(v, 2))
    return replace(shown, headings=(*which, *rough))
