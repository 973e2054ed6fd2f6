"""The Fleet tab's fields that choose the life, and say what the user knows of it."""

from core.bayes.averaging.forms import SHAPES
from core.bayes.settings import PriorSettings
from core.errors import InputError
from core.fleet.learning.choices import EXPONENTIAL, LIFE_TITLES, chosen_life, uses_gamma_priors
from core.fleet.settings import AVERAGE, FleetSettings
from core.project.project import Project
from gui.widgets.controls import Binding, Controls, bind
from gui.widgets.fields import Limits
from gui.widgets.prior_controls import add_prior_controls
from gui.widgets.reading_control import add_reading_control


def add_life_controls(controls: Controls) -> None:
    controls.heading("Life")
    controls.choice(
        "Life",
        Binding("life", _life, lambda project, name: project.changing(FleetSettings, life=name)),
        list(LIFE_TITLES.items()),
        beside=True,
        tip="The average weighs each form of life by how well it fits the records. Pin one only "
        "if you know more than they tell. The view “How sure” shows what that would save.",
    )
    wide = controls.group(lambda project: not _gamma(project))
    for title, field in (("Shape at least", "least_shape"), ("Shape at most", "most_shape")):
        wide.number(
            title,
            bind(FleetSettings, field),
            Limits(*SHAPES),
            blank="any",
            tip="What you know of the Weibull shape from similar parts: 1 is no wear-out, 2 or 3 "
            "is steady wear, and 5 or more is a sharp end of life.",
            when=lambda project: _life(project) != EXPONENTIAL,
        )
    add_reading_control(controls)
    add_prior_controls(controls, _life, _gamma)
    controls.choice(
        "Take it as",
        bind(FleetSettings, "rated_as"),
        [(None, "Only a line"), ("mean", "The mean life"), ("b10", "The B10 life")],
        beside=True,
        tip="A rating moves the forecast only if you expect it to be the mean life, or the age "
        "by which one unit in ten has failed (B10).",
        when=lambda p: not _gamma(p) and p.get(PriorSettings).rated_life is not None,
    )


def _life(project: Project) -> str:
    """The view itself explains a name that no life has."""
    try:
        return chosen_life(project)
    except InputError:
        return AVERAGE


def _gamma(project: Project) -> bool:
    return _life(project) != AVERAGE and uses_gamma_priors(project)
