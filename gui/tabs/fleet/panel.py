"""The Fleet tab's left column."""

from collections.abc import Callable
from dataclasses import dataclass

from core.fleet.inventory import typed_rate, with_typed_rate
from core.fleet.settings import MOST_YEARS, FleetSettings, UnitRate
from core.formatting import counted, labelled
from core.project.project import Project
from core.records.settings import LifeSettings
from core.records.source import free_columns, has_life_data, role_column
from gui.document import Document
from gui.tabs.fleet.life_controls import add_life_controls
from gui.tabs.fleet.views import FORECAST, HOW_SURE, MAINTENANCE, SITES, SPARES, WHAT_IF
from gui.widgets.controls import Binding, Controls, as_percent, bind
from gui.widgets.fields import Limits, NumberField
from gui.widgets.text import button

_RATE = Limits(0, 1e100)
_YEARS = Limits(0.01, MOST_YEARS)
_REPLACING = "Each failed unit gives way at once to a new one, which can fail in its turn."
When = Callable[[Project], bool]


@dataclass
class Showing:
    """What the tab has on screen, which decides the fields that apply."""

    view: str = SPARES
    yearly: bool = True
    unit: UnitRate | None = None
    unit_name: str = ""
    rate_source: str = ""
    withdrawn: int = 0
    linked: bool = False


def _bound(field: str) -> Binding:
    return bind(FleetSettings, field)


def _rates_heading(project: Project) -> str:
    unit = project.get(LifeSettings).usage_unit
    return f"Usage ({unit}/year)" if unit else "Usage a year"


class FleetPanel:
    """Fills `controls`. The tab keeps `showing` up to date, and syncs the controls after."""

    def __init__(self, controls: Controls, document: Document) -> None:
        self.showing, self._document = Showing(), document
        controls = controls.group(has_life_data)
        self.ahead = self._add_spans(controls)
        self._add_views_own(controls)
        self.levelling = self._add_what_ifs(controls.group(self._yearly))
        self.unit_rate = self._add_rates(controls)
        add_life_controls(controls.group(lambda _: not self.showing.linked))
        self._add_expert(controls.fold("More settings"))

    def _in(self, *views: str) -> When:
        return lambda _: self.showing.view in views

    def _outside(self, *views: str) -> When:
        return lambda _: self.showing.view not in views

    def _yearly(self, _: Project) -> bool:
        return self.showing.yearly

    def _add_rates(self, controls: Controls) -> NumberField:
        def source(project: Project) -> str:
            return project.get(FleetSettings).rate_source

        def common_title(project: Project) -> str:
            for_all = source(project) == "common" or not self.showing.yearly
            return "Rate for every unit" if for_all else "Rate if unknown"

        controls.heading(_rates_heading)
        controls.choice(
            "Rates",
            _bound("rate_source"),
            [
                ("data", "From the data"),
                ("column", "From a column"),
                ("common", "One for all"),
                ("none", "None: by usage"),
            ],
            beside=True,
            tip="From the data: usage between dated inspections and, failing that, the column "
            "that the Data tab reads as usage a year.",
        )
        controls.choice(
            "Column",
            _bound("rate_column"),
            lambda project: [(name, name) for name in free_columns(project)],
            beside=True,
            tip="A column of usage a year. In an inspection log, each unit's latest row counts.",
            when=lambda project: source(project) == "column",
        )
        controls.hint(
            lambda _: f"From {self.showing.rate_source}.",
            when=lambda project: bool(self.showing.rate_source) and source(project) == "data",
        )
        controls.number(
            common_title,
            _bound("common_rate"),
            _RATE,
            blank="none",
            tip="The rate of every unit that has none of its own.",
            when=lambda project: source(project) != "none",
        )
        showing = self.showing
        unit_rate = controls.number(
            lambda _: f"Rate for {showing.unit_name}",
            Binding(
                "unit_rate",
                lambda project: showing.unit and typed_rate(project, showing.unit),
                lambda p, rate: with_typed_rate(p, showing.unit, rate) if showing.unit else p,
            ),
            _RATE,
            blank="none",
            tip="Your own rate for the unit selected in the register. Blank it to go back.",
            when=lambda p: self._in(SPARES)(p) and bool(showing.unit) and source(p) != "none",
        )
        clear = controls.add(
            button("Clear the edited rates", self._clear_rates),
            when=lambda project: bool(project.get(FleetSettings).unit_rates),
        )
        controls.on_sync(
            lambda p: clear.setText(
                f"Clear {counted(len(p.get(FleetSettings).unit_rates), 'edited rate')}"
            )
        )
        controls.number(
            "Usage factor",
            _bound("usage_factor"),
            Limits(0.01, 100),
            slider=(0.25, 4.0),
            log=True,
            tip="Scales every unit's future usage. “What if” shows it beside the baseline.",
            when=self._yearly,
        )
        return unit_rate

    def _clear_rates(self) -> None:
        self._document.change("clearing the edited rates", FleetSettings, unit_rates=())

    def _add_spans(self, controls: Controls) -> NumberField:
        controls.heading("Plan", lambda _: self.showing.yearly or self.showing.view != WHAT_IF)
        controls.number(
            "First year",
            _bound("start_year"),
            Limits(1900, 2999, whole=True),
            blank="from data",
            tip="Count years from 1 January of this year, not from the latest inspection.",
            # A refused year leaves no result to say whether the forecast is by years.
            when=lambda p: p.get(FleetSettings).start_year is not None or self.showing.yearly,
        )
        years = controls.group(self._yearly)
        years.number(
            "Horizon (years)",
            _bound("horizon"),
            _YEARS,
            tip="How far ahead risks are ranked, and usage is levelled.",
            when=self._in(SPARES, FORECAST, SITES, WHAT_IF),
        )
        years.number(
            "Long horizon (years)",
            _bound("long_horizon"),
            Limits(1, MOST_YEARS, whole=True),
            when=self._in(FORECAST, SITES, WHAT_IF),
        )
        years.number(
            "Lead time (years)",
            _bound("lead_time"),
            _YEARS,
            tip="How long the spares in stock must last before more can arrive.",
            when=self._in(SPARES, HOW_SURE),
        )
        ahead_applies = self._outside(MAINTENANCE, WHAT_IF)
        return controls.number(
            lambda project: labelled("Further usage", project.get(LifeSettings).usage_unit),
            _bound("ahead"),
            Limits(1e-100, 1e100),
            blank="",
            tip="With no rates, every running unit is taken to get this much more usage.",
            when=lambda project: not self.showing.yearly and ahead_applies(project),
        )

    def _add_views_own(self, controls: Controls) -> None:
        controls.check(
            "Include withdrawn units",
            _bound("include_withdrawn"),
            "Forecast the units marked as removed, retired or scrapped as if still in service.",
            when=lambda _: self.showing.withdrawn > 0,
        )
        controls.number(
            "Spares confidence (%)",
            as_percent(_bound("spares_confidence")),
            Limits(50, 99.9),
            tip="How sure you want to be that the spares do not run out.",
            when=self._in(SPARES, HOW_SURE),
        )
        controls.check(
            "Replace failed units",
            _bound("replace_failed"),
            _REPLACING,
            when=self._in(FORECAST, SITES),
        )
        controls.choice(
            "Site column",
            _bound("site_column"),
            lambda project: [
                (None, role_column(project, "group") or "None"),
                *((n, n) for n in free_columns(project) if n != role_column(project, "group")),
            ],
            beside=True,
            when=self._in(FORECAST, SITES),
        )
        controls.number(
            "Required units",
            _bound("required_units"),
            Limits(1, 1e9, whole=True),
            blank="none",
            tip="The size that the fleet must keep, to see when it falls short.",
            when=self._in(FORECAST),
        )
        controls.number(
            "Accepted risk (%)",
            as_percent(_bound("inspection_risk")),
            Limits(0.001, 50),
            slider=(0.1, 25.0),
            log=True,
            tip="The chance, for each unit, of failing before its next inspection.",
            when=self._in(MAINTENANCE),
        )
        costs = controls.group(self._in(MAINTENANCE))
        costs.number(
            "Cost ratio", _bound("cost_ratio"), Limits(0.01, 1e6), slider=(1, 100), log=True
        )
        costs.hint("The cost of a failure over that of a planned replacement. Type your own.")

    def _add_what_ifs(self, controls: Controls) -> Controls:
        fields = controls.group(self._in(WHAT_IF))
        fields.check("Replace failed units", _bound("replace_in_what_ifs"), _REPLACING)
        fields.number(
            "Most worn units",
            _bound("worn_units"),
            Limits(0, 1e9, whole=True),
            tip="How many of the oldest units in use to retire, or to cap.",
        )
        fields.number("Cap their rate at", _bound("worn_rate_cap"), _RATE, "median rate")
        fields.check(
            "Others take up their usage",
            _bound("share_usage"),
            "The other units' rates rise in proportion, so that the fleet's total stays the same.",
        )
        fields.number(
            "Levelling cap",
            _bound("levelling_cap"),
            _RATE,
            "highest rate",
            tip="The most that the levelling plan may ask of any one unit.",
        )
        fields.check("Levelling may use idle units", _bound("level_idle_units"))
        return fields

    def _add_expert(self, fold: Controls) -> None:
        fold.number("Interval level (%)", as_percent(_bound("level")), Limits(50, 99))
        fold.number(
            "Seed",
            _bound("seed"),
            Limits(0, 2**31, whole=True),
            tip="For simulating the failures of replacements. It moves nothing else.",
        )
