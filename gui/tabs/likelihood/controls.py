"""The tab's left column. Each view shows only the settings that bear on it."""

from collections.abc import Callable

from core.bayes.settings import PriorSettings
from core.life.compound.forms import COMPOUNDS
from core.life.distributions.families import FAMILIES
from core.life.weibayes import SHAPES
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.study import prior_family, splits_by_mode
from core.pooling.settings import PoolingSettings
from core.project.project import Project
from core.records.source import has_life_data
from gui.tabs.likelihood.pooled import is_pooled, may_pool
from gui.tabs.likelihood.pooling_controls import add_group_column, add_pooling_terms
from gui.widgets.controls import Binding, Controls, as_percent, bind
from gui.widgets.fields import Limits
from gui.widgets.prior_controls import add_prior_controls
from gui.widgets.reading_control import add_reading_control, in_usage_unit

CONTOURS, PROBABILITY, SURVIVAL, CALCULATOR, GROUPS = (
    "Contours",
    "Probability plot",
    "Survival and hazard",
    "Calculator",
    "Groups and modes",
)


def add_controls(outer: Controls, view: Callable[[], str]) -> None:
    """`view()` is the title of the view on show."""

    def on(*titles: str) -> Callable[[Project], bool]:
        return lambda _: view() in titles

    def uses_prior(project: Project) -> bool:
        bayesian = project.get(LikelihoodSettings).bounds == "bayesian"
        return view() == CONTOURS or (bayesian and view() != GROUPS)

    controls = outer.group(when=has_life_data)
    add_reading_control(controls)
    _add_questions(controls.group(when=on(CALCULATOR)))
    _add_split(controls.group(when=on(GROUPS)))
    _add_family(controls.group(when=on(PROBABILITY, SURVIVAL, CALCULATOR, GROUPS)))
    controls.number("Confidence (%)", as_percent(_field("level")), Limits(above=50, high=99.999))
    _add_bounds(controls.group(when=on(PROBABILITY, SURVIVAL, CALCULATOR)))
    _add_lines(controls.group(when=on(PROBABILITY)))
    add_prior_controls(
        controls.group(when=uses_prior),
        lambda p: "weibull" if view() == CONTOURS else prior_family(p.get(LikelihoodSettings)).name,
    )
    controls.hint(
        "Each point of a plot is one Weibull life. The scale is the age by which 63 % fail; a "
        "shape above 1 means wear-out. Scroll to zoom, and double-click to go back.",
        when=on(CONTOURS),
    )
    controls.hint(
        "Left of the dashed curve, mean life is below the rated life.",
        when=lambda project: view() == CONTOURS and bool(project.get(PriorSettings).rated_life),
    )


def _field(name: str) -> Binding:
    return bind(LikelihoodSettings, name)


def _add_family(controls: Controls) -> None:
    families = [(name, family.title) for name, family in FAMILIES.items()]
    families += [("weibayes", "Weibayes"), *((name, f.title) for name, f in COMPOUNDS.items())]
    tip = (
        "Weibayes is a Weibull whose shape you already know. It works with few failures, or none. "
        "The last four suit failures that bend away from the line on a probability plot."
    )
    controls.choice("Family", _field("family"), families, tip=tip)
    controls.number(
        "Assumed shape",
        _field("fixed_shape"),
        Limits(*SHAPES),
        slider=(0.5, 8.0),
        log=True,
        tip="From similar parts that failed in the same way. The bounds take it as certain.",
        when=lambda project: project.get(LikelihoodSettings).family == "weibayes",
    )


def _add_bounds(controls: Controls) -> None:
    controls.choice(
        "Bounds",
        _field("bounds"),
        [
            ("auto", "Automatic"),
            ("conditional", "Conditional"),
            ("likelihood-ratio", "Likelihood ratio"),
            ("fisher", "Fisher"),
            ("bayesian", "Bayesian"),
        ],
        beside=True,
        tip="Conditional bounds hold up best with few failures, and need a Weibull life and exact "
        "ages. Likelihood-ratio bounds suit any records. Fisher bounds match older reports. "
        "Bayesian bounds add the prior.",
    )
    sides = [(False, "Two-sided"), (True, "One-sided")]
    tip = "A one-sided bound holds at the stated confidence on its own."
    controls.choice("Sides", _field("one_sided"), sides, beside=True, tip=tip)


def _add_lines(controls: Controls) -> None:
    controls.choice(
        "Compare with",
        _field("second_line"),
        [
            ("none", "No other line"),
            ("x-on-y", "Rank regression, X on Y"),
            ("y-on-x", "Rank regression, Y on X"),
            ("corrected", "Small-sample corrected shape"),
        ],
        tip="With few failures the fitted shape tends to be too steep. The correction suits exact "
        "failure ages, and matters below about 20 failures.",
        when=lambda project: project.get(LikelihoodSettings).family not in COMPOUNDS,
    )
    controls.choice(
        "Plot points by",
        _field("points"),
        [
            ("auto", "What suits the data"),
            ("median-ranks", "Median ranks (Benard)"),
            ("exact-median-ranks", "Exact median ranks"),
            ("kaplan-meier", "Kaplan-Meier"),
            ("turnbull", "Turnbull"),
        ],
    )


def _add_questions(controls: Controls) -> None:
    controls.number(
        "B-life: share failed (%)",
        as_percent(_field("share_failed")),
        Limits(1e-6, 99.9999),
        tip="10 gives the B10 life, the age by which one unit in ten has failed.",
    )
    tip = "Left blank, it is about the age of the oldest running unit."
    controls.number(
        in_usage_unit("Age"), _field("age"), Limits(0, 1e100), blank="automatic", tip=tip
    )
    controls.number(
        in_usage_unit("Further usage"),
        _field("further"),
        Limits(above=0, high=1e100),
        blank="automatic",
        tip="Left blank, it is about a fifth of the age.",
    )


def _add_split(controls: Controls) -> None:
    add_group_column(controls)
    controls.choice(
        "It holds",
        Binding(
            "split_as", lambda p: "modes" if splits_by_mode(p) else "groups", _field("split_as").put
        ),
        [("groups", "Groups of units"), ("modes", "Failure modes")],
        beside=True,
        tip="Each unit belongs to one group, but is at risk of every failure mode.",
    )
    controls.choice(
        "Found failed: free of other modes",
        _field("other_modes"),
        [("until-found", "Until that inspection"), ("until-last-sound", "Until last seen sound")],
        tip="Choose the second if one failure ends a unit's use or hides the others. It makes no "
        "difference where failure ages are exact.",
        when=splits_by_mode,
    )
    controls.choice(
        "Groups are",
        bind(PoolingSettings, "pooled"),
        [(True, "Partly pooled"), (False, "Fitted apart")],
        beside=True,
        tip="Pooled, each group is drawn toward the fleet as far as its failures are few. Apart, "
        "each needs failures enough for a shape and a scale of its own.",
        when=may_pool,
    )
    add_pooling_terms(controls.group(when=is_pooled))
