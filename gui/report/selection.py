"""Which tabs a report and the usual slides leave out. No Qt; it reads the records: use a worker."""

from core.errors import InputError
from core.project.project import Project
from core.project.settings import ReportSettings

POOLED_REASON = (
    "these units ran at different stresses, and one life for all of them would mislead. "
    "Choose them under Sections to report them all the same."
)


def left_out_tabs(project: Project) -> tuple[str, ...]:
    """The user's choice or, until one is made, the tabs that would pool different stresses."""
    if (chosen := project.get(ReportSettings).left_out) is not None:
        return chosen
    # Imported here because they load numba, which the window does not wait for.
    from core.bayes.settings import SamplerSettings
    from core.records.mixed_stresses import mixed_stress_problems

    try:
        if not mixed_stress_problems(project):
            return ()
    except InputError:
        return ()  # each tab then gives the reason itself
    regression = project.get(SamplerSettings).target == "regression"
    return ("Likelihood", "Fleet") if regression else ("Likelihood", "Sampler", "Fleet")
