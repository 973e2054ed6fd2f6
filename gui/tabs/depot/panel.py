"""The Depot tab's fields."""

from dataclasses import dataclass, field

from core.depot.demand.forecast import MOST_DAYS
from core.depot.orders.reading import OrderReading
from core.depot.orders.roles import ORDERS
from core.depot.results.hurts import MEASURES
from core.depot.settings import FACTORS, DepotSettings, Measure, OrderSettings, WorkKind
from core.depot.study import ASSUMED_LEAD_DAYS
from core.formatting import labelled
from core.project.project import Project
from core.records.events.reading import REPAIRS
from core.wording import shortened
from gui.document import Document
from gui.widgets.choice_list import ChoiceList
from gui.widgets.controls import Binding, Controls, as_percent, bind
from gui.widgets.fields import Limits

_KINDS: dict[str, str] = {"failure": "Failure", "planned": "Planned", "repair": "Repair in place"}
_WORK = (("replacements", "Replaced"), ("repairs", "Repaired"))
_MOST_KINDS = 40


@dataclass
class DepotShowing:
    """What the fields need to know of the latest results."""

    reading: OrderReading | None = None
    measures: list[Measure] = field(default_factory=list)
    measure: Measure | None = None
    parts: list[tuple[str, str]] = field(default_factory=list)
    part: str | None = None
    replaced: bool = False
    has_lives: bool = False
    has_cost: bool = False
    priced: bool = False
    lacks_lead: bool = True
    currency: str = ""
    most_useful: float = 1.0


def has_orders(project: Project) -> bool:
    return ORDERS.key in project.tables


class DepotPanel:
    def __init__(self, document: Document) -> None:
        self._document, self.showing = document, DepotShowing()

    def list_parts(self, names: list[str]) -> None:
        self.showing.parts = [(name, shortened(name, 40)) for name in names]

    def hurts(self, controls: Controls) -> None:
        shown = Binding(
            "measure", lambda _: self.showing.measure, bind(DepotSettings, "measure").put
        )
        controls.choice(
            "Rank by",
            shown,
            lambda _: [(measure, MEASURES[measure]) for measure in self.showing.measures],
            beside=True,
            when=lambda _: len(self.showing.measures) > 1,
        )
        controls.hint("Double-click a part in the table to look into it.")

    def part_choice(self, controls: Controls) -> None:
        shown = Binding("part", lambda _: self.showing.part, bind(DepotSettings, "part").put)
        controls.choice("Part", shown, lambda _: self.showing.parts, when=has_orders)

    def one_part(self, controls: Controls) -> None:
        def with_work(project: Project, work: str) -> Project:
            name, given = self.showing.part or "", dict(project.get(OrderSettings).part_work)
            return project.changing(OrderSettings, part_work=tuple((given | {name: work}).items()))

        work = Binding("part_work", lambda _: _WORK[not self.showing.replaced][0], with_work)
        tip = "A replacement starts a new life. A repair does not."
        controls.choice("This part is", work, _WORK, beside=True, tip=tip, when=has_orders)
        controls.check(
            "Add up cost, not repairs",
            bind(DepotSettings, "of_cost"),
            when=lambda _: self.showing.has_cost,
        )
        controls.number(
            "Units with no End row were watched to",
            bind(OrderSettings, "watched_to"),
            Limits(above=0),
            blank="last repair",
            when=lambda project: REPAIRS.key in project.tables,
        )

    def demand(self, controls: Controls) -> None:
        controls.number("Days ahead", bind(DepotSettings, "days"), Limits(1, MOST_DAYS))
        steps = ("month", "Month"), ("year", "Year")
        controls.choice("Show by", bind(DepotSettings, "by"), steps, beside=True)
        controls.number("Range (%)", as_percent(bind(DepotSettings, "level")), Limits(50, 99.9))
        self._factor(controls)

    def _factor(self, controls: Controls) -> None:
        controls.number(
            "Factor on demand",
            bind(DepotSettings, "demand_factor"),
            Limits(*FACTORS),
            tip="1.2 plans for a fifth more of every part than the past suggests.",
        )

    def stock(self, controls: Controls) -> None:
        priced = controls.group(lambda _: self.showing.priced)
        aims = ("budget", "Keep to a budget"), ("target", "Meet a target")
        priced.choice("Aim", bind(DepotSettings, "aim"), aims, beside=True)
        priced.number(
            lambda _: labelled("Budget", self.showing.currency),
            bind(DepotSettings, "budget"),
            Limits(0, 1e15),
            blank="none",
            slider=lambda _: (0.0, self.showing.most_useful),
            when=lambda project: project.get(DepotSettings).aim == "budget",
        )
        priced.number(
            "Most parts short on an average day",
            bind(DepotSettings, "target"),
            Limits(0, 1e15),
            blank="none",
            tip="Expected backorders, each weighted by its part's criticality.",
            when=lambda project: project.get(DepotSettings).aim == "target",
        )
        controls.number(
            "Lead time where none is listed (days)",
            bind(DepotSettings, "lead_days"),
            Limits(0, 3653),
            blank=f"{ASSUMED_LEAD_DAYS:g}",
            when=lambda _: self.showing.lacks_lead or not self.showing.priced,
        )
        controls.number(
            lambda _: "Confidence to compare (%)" if self.showing.priced else "Confidence (%)",
            as_percent(bind(DepotSettings, "confidence")),
            Limits(50, 99.99),
            tip="The chance that a part's stock covers its lead time, if every part had the same.",
        )
        self._factor(controls)

    def reading(self, controls: Controls) -> None:
        """How the log is read."""
        work = Binding(
            "work",
            lambda p: (
                p.get(OrderSettings).work or (self.showing.reading and self.showing.reading.work)
            ),
            bind(OrderSettings, "work").put,
        )
        controls.choice("Parts are", work, _WORK, beside=True)
        controls.text("Log from", bind(OrderSettings, "since"), "first order", "Year-month-day.")
        controls.text(
            "Forecast from", bind(OrderSettings, "as_of"), "last order", "Year-month-day."
        )
        controls.check("Silent assets are still in service", bind(OrderSettings, "all_in_service"))
        controls.heading("Kinds of work", when=lambda _: bool(self._kinds()))
        kinds = controls.add(ChoiceList("kind", _KINDS))
        kinds.chosen.connect(self._kind_chosen)
        controls.on_sync(lambda _: kinds.show_entries([(n, n, kind) for n, kind in self._kinds()]))

    def _kinds(self) -> tuple[tuple[str, WorkKind], ...]:
        return self.showing.reading.kinds[:_MOST_KINDS] if self.showing.reading else ()

    def _kind_chosen(self, label: str, kind: str) -> None:
        project = self._document.project
        kinds = tuple((dict(project.get(OrderSettings).kinds) | {label: kind}).items())
        self._document.edit(f"meaning of “{label}”", project.changing(OrderSettings, kinds=kinds))
