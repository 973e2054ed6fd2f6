"""A replaced part's lives, in words and tables."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints, Texts
from core.depot.orders.log import FAILURE, PLANNED, WorkOrders, dates_of
from core.depot.orders.part_lives import RETIRED, RUNNING, FittedParts
from core.depot.results.rounding import rough
from core.errors import Problem
from core.formatting import counted, labelled, three_digits
from core.life.data import LifeData
from core.life.fit import LifeFit
from core.life.lives import Lives
from core.results import Heading, ResultTable
from core.wording import quoted

ENDINGS = {FAILURE: "Failed", PLANNED: "Planned removal", RUNNING: "Running", RETIRED: "Retired"}
_FEWEST_FAILURES = 5


@dataclass(frozen=True, eq=False)
class ReplacedPart:
    """`records` and `fit` are None if no life has a known age. `shape_bounds` are 90 % ones."""

    orders: WorkOrders
    part: int
    lives: FittedParts
    ages: Floats
    unit: str
    records: LifeData | None
    fit: LifeFit | None
    shape_bounds: tuple[float, float] | None
    given: tuple[Problem, ...]

    @property
    def name(self) -> str:
        return str(self.orders.parts[self.part])

    @property
    def life(self) -> Lives | None:
        fit = self.fit
        return Lives.of(fit.shape, fit.scale) if fit and fit.maximum else None

    @property
    def usable(self) -> Ints:
        return np.flatnonzero(self.lives.aged & (self.ages > 0))

    @property
    def places(self) -> Texts:
        """The asset of each life, with its position if it has one."""
        positions = np.array([f" {name}".rstrip() for name in self.orders.positions], dtype=object)
        return self.orders.assets.names[self.lives.asset] + positions[self.lives.position]

    @property
    def sentence(self) -> str:
        name, fit = quoted(self.name), self.fit
        if fit is None:
            return f"No life of {name} has a known age yet."
        seen = f"{counted(fit.failures, 'failure')} in {counted(fit.units, 'life', 'lives')}"
        if self.shape_bounds is None or fit.failures < _FEWEST_FAILURES:
            return f"{name} has {seen} of known age: too few to say how long it lasts."
        model = fit.family.lives(np.array([[fit.shape]]), np.log([[fit.scale]]))
        tenth, half = map(rough, np.exp(model.log_age_at(-np.log([0.9, 0.5]))).ravel())
        life = f"one in ten fails by {tenth} {self.unit} and half by {half}, from {seen}"
        if self.shape_bounds[0] > 1:
            return f"{name} wears out: {life}. Fleet can say whether to replace it early."
        way = "fails most when new" if self.shape_bounds[1] < 1 else "shows no clear wear-out"
        return f"{name} {way}, so replacing it early is not advised: {life}."

    @property
    def problems(self) -> list[Problem]:
        lives, found = self.lives, list(self.given)
        if unaged := int((~lives.aged).sum()):
            running = int((~lives.aged & (lives.ending == RUNNING)).sum())
            message = (
                f"Left out: {counted(unaged, 'part')} fitted at an unknown date, of which "
                f"{running:,} would still be running. An asset list can give the dates of assets "
                "that entered service after the log began."
            )
            many = running > (lives.ending == RUNNING).sum() / 2
            found.append(Problem(message, "warning" if many else "note", code="age-unknown"))
        several = lives.doubled + int((self.orders.of_part(self.part).quantity > 1).sum())
        if several:
            message = (
                f"{counted(several, 'order')} fitted more than one in a day. If an asset carries "
                "several of this part, its lives are too short until a column gives the position."
            )
            severe = several > 0.05 * self.orders.events[self.part]
            found.append(Problem(message, "warning" if severe else "note", code="several-fitted"))
        return found

    @property
    def tables(self) -> list[ResultTable]:
        lives, shown, tables = self.lives, self.usable, []
        if self.fit and self.shape_bounds:
            titles = "Shape", "Shape low", "Shape high", labelled("Scale", self.unit)
            row = (
                self.fit.units,
                self.fit.failures,
                self.fit.shape,
                *self.shape_bounds,
                self.fit.scale,
            )
            note = "By maximum likelihood, with 90 % bounds. Planned removals count as survivors."
            headings: list[Heading | str] = [
                "Lives",
                "Failures",
                *(Heading(title, three_digits) for title in titles),
            ]
            tables.append(ResultTable.of_rows("Weibull life", headings, [row], note))
        columns = [
            ("Asset", self.places[shown]),
            ("Fitted", dates_of(lives.begin[shown]).astype(str).tolist()),
            ("Until", dates_of(lives.finish[shown]).astype(str).tolist()),
            (labelled("Age", self.unit), self.ages[shown]),
            ("Outcome", [ENDINGS[ending] for ending in lives.ending[shown].tolist()]),
        ]
        return [*tables, ResultTable.of_columns("Lives", columns)]
