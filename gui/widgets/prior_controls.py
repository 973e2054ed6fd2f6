"""The rated life and the prior's constants, for every tab that shows a posterior."""

from collections.abc import Callable

from core.bayes.prior import prior_rates
from core.bayes.settings import ALPHA_RANGE, PriorSettings
from core.errors import InputError
from core.formatting import labelled, number
from core.life.distributions.families import SHAPED, WEIBULL, Family
from core.project.project import Project
from core.records.settings import LifeSettings
from gui.widgets.controls import Controls, Live, bind
from gui.widgets.fields import Limits, ValueSlider
from gui.widgets.saving import context_of
from gui.widgets.text import button

_POSITIVE = Limits(above=0)


def add_prior_controls(
    controls: Controls,
    life: Callable[[Project], str],
    applies: Callable[[Project], bool] = lambda _: True,
) -> None:
    """`life` names the family that the tab puts the prior on. Any other name is the Weibull.

    Unless the prior `applies`, only the rated life is shown.
    """

    def family(project: Project) -> Family:
        return SHAPED.get(life(project), WEIBULL)

    _add_number(
        controls,
        lambda project: labelled("Rated life", project.get(LifeSettings).usage_unit),
        "rated_life",
        lambda project: project.get(PriorSettings).rated_life,
        "The life that the maker claims. The barrel study's prior gives even odds that mean "
        "life is below it.",
    )
    controls = controls.group(applies)
    controls.hint("No rated life, so the prior is a weak one.", when=_is_weak)
    controls.hint(
        "This life's mean can be infinite, so the prior takes the rating for its median.",
        when=lambda p: bool(family(p).infinite_mean_shape and p.get(PriorSettings).rated_life),
    )
    fold = controls.fold("Prior")
    fold.hint("Gamma priors. More weight is more certainty; a blank rate gives even odds.")
    _add_gamma(fold, "shape", 0, family)
    _add_gamma(fold, "scale", 1, family)

    def reset() -> None:
        document = context_of(controls).document
        default = PriorSettings(document.project.get(PriorSettings).rated_life)
        document.edit("resetting the prior", document.project.with_settings(default))

    fold.add(button("Reset the prior", reset), when=lambda p: p.get(PriorSettings).gives_constants)


def _add_gamma(fold: Controls, name: str, index: int, family: Callable[[Project], Family]) -> None:
    def rate(project: Project) -> float | None:
        try:
            return prior_rates(project.get(PriorSettings), family(project))[index]
        except InputError:
            return None

    fold.number(
        f"{name.capitalize()}: weight",
        bind(PriorSettings, f"{name}_alpha"),
        Limits(*ALPHA_RANGE),
        slider=(0.5, 50.0),
        log=True,
        tip=f"The first constant of the gamma prior on the {name}.",
        when=True if name == "shape" else lambda project: not _is_weak(project),
    )
    tip = f"The prior's mean {name} is its weight over its rate."
    _add_number(fold, f"{name.capitalize()}: rate", f"{name}_rate", rate, tip)


def _add_number(
    controls: Controls,
    title: Live[str],
    field: str,
    in_force: Callable[[Project], float | None],
    tip: str,
) -> None:
    """A field that may be blank, over a slider that spans two decades around the value in force."""
    middle, last = 1.0, None

    def ends(_: Project) -> tuple[float, float]:
        return middle / 10, middle * 10

    binding = bind(PriorSettings, field)
    entry = controls.number(title, binding, _POSITIVE, "", ends, log=True, tip=tip)
    slider = controls.findChild(ValueSlider, f"{field}_slider")
    assert slider is not None

    def show(project: Project) -> None:
        nonlocal middle, last
        value = in_force(project)
        entry.setPlaceholderText("none" if value is None else number(value))
        # With no value there is nothing for the slider to be near, and none is ever invented.
        slider.setVisible(value is not None)
        if value is not None:
            # The ends follow a typed value, but not the slider's own, or its handle would jump.
            sliding = slider.isSliderDown() or (slider.hasFocus() and 0.099 < value / middle < 10.1)
            if value != last and not sliding:
                middle = min(max(value, 1e-200), 1e200)
            slider.set_value(value, *ends(project))
        last = value

    controls.on_sync(show)


def _is_weak(project: Project) -> bool:
    prior = project.get(PriorSettings)
    return prior.rated_life is None and prior.scale_rate is None
