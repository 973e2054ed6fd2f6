"""The rated life and the prior's constants, for every tab that shows a posterior."""

import math
from collections.abc import Callable

from core.bayes.prior import prior_rates
from core.bayes.settings import ALPHA_RANGE, PriorSettings
from core.errors import InputError
from core.formatting import labelled, number
from core.life.settings import LifeSettings
from core.project.project import Project
from gui.widgets.controls import Controls, bind
from gui.widgets.fields import Limits, ValueSlider
from gui.widgets.saving import context_of
from gui.widgets.text import button

_POSITIVE = Limits(above=0)


def add_prior_controls(controls: Controls) -> None:
    controls.number(
        lambda project: labelled("Rated life", project.get(LifeSettings).usage_unit),
        bind(PriorSettings, "rated_life"),
        _POSITIVE,
        blank="none",
        slider=_steady_ends(lambda project: project.get(PriorSettings).rated_life),
        log=True,
        tip="The life that the maker claims. The prior gives even odds that mean life is below it.",
    )
    # With no rated life there is nothing for the slider to be near, and none is ever invented.
    _slider_when(controls, "rated_life", lambda prior: prior.rated_life is not None)
    controls.hint("No rated life, so the prior is a weak one.", when=_is_weak)
    fold = controls.fold("Prior")
    fold.hint("Gamma priors. More weight is more certainty; a blank rate gives even odds.")
    _add_gamma(fold, "shape", 0)
    _add_gamma(fold, "scale", 1)

    def reset() -> None:
        document = context_of(controls).document
        default = PriorSettings(document.project.get(PriorSettings).rated_life)
        document.edit("resetting the prior", document.project.with_settings(default))

    def edited(project: Project) -> bool:
        prior = project.get(PriorSettings)
        return prior != PriorSettings(prior.rated_life)

    fold.add(button("Reset the prior", reset), when=edited)


def _add_gamma(fold: Controls, name: str, index: int) -> None:
    def rate(project: Project) -> float | None:
        try:
            return prior_rates(project.get(PriorSettings))[index]
        except InputError:
            return None

    fold.number(
        f"{name.capitalize()}: weight",
        bind(PriorSettings, f"{name}_alpha"),
        Limits(*ALPHA_RANGE),
        slider=(0.5, 50.0),
        log=True,
        tip=f"The first constant of the gamma prior on the Weibull {name}.",
        when=True if name == "shape" else lambda project: not _is_weak(project),
    )
    field = fold.number(
        f"{name.capitalize()}: rate",
        bind(PriorSettings, f"{name}_rate"),
        _POSITIVE,
        blank="",
        slider=_steady_ends(rate),
        log=True,
        tip=f"The prior's mean {name} is its weight over its rate.",
    )
    ends, slider = _steady_ends(rate), fold.findChild(ValueSlider, f"{name}_rate_slider")
    assert slider is not None

    def show_rate_in_force(project: Project) -> None:
        value = rate(project)
        field.setPlaceholderText("none" if value is None else number(value, 3 + (index == 0)))
        slider.setVisible(value is not None)
        if value is not None:
            slider.set_value(value, *ends(project))

    fold.on_sync(show_rate_in_force)


def _slider_when(controls: Controls, name: str, wanted: Callable[[PriorSettings], bool]) -> None:
    slider = controls.findChild(ValueSlider, f"{name}_slider")
    assert slider is not None
    controls.on_sync(lambda project: slider.setVisible(wanted(project.get(PriorSettings))))


def _is_weak(project: Project) -> bool:
    prior = project.get(PriorSettings)
    return prior.rated_life is None and prior.scale_rate is None


def _steady_ends(
    value_of: Callable[[Project], float | None],
) -> Callable[[Project], tuple[float, float]]:
    """Two decades around a value. They stay put until it leaves them, so the handle never jumps."""
    ends = [math.inf, 0.0]

    def current(project: Project) -> tuple[float, float]:
        value = min(max(value_of(project) or 1.0, 1e-200), 1e200)
        if not ends[0] <= value <= ends[1]:
            ends[:] = value / 10, value * 10
        return ends[0], ends[1]

    return current
