"""What a forecast's life assumes, and where the records speak against that."""

import math
from dataclasses import replace

from core.bayes.averaging.average import AVERAGED, SURE, Assumptions, AveragedLife
from core.bayes.averaging.forms import SHAPE_SPREAD, USUAL_SHAPE
from core.bayes.averaging.rating import RATED_NOUNS
from core.errors import Cure, Problem
from core.fleet.learning.choices import LIFE_TITLES, life_cure, setting
from core.fleet.learning.parts import PartedRecords
from core.fleet.settings import AVERAGE
from core.formatting import counted, number, quantity, span
from core.progress import Progress
from core.wording import quoted_list

# An assumption is questioned once it makes the records this many times less likely.
_AGAINST = math.log(20)
_FEWEST_EFFECTIVE = 200
USE_AVERAGE = life_cure("Use the average of lives", AVERAGE)


def shapes_text(shapes: tuple[float, float]) -> str:
    return f"a shape of {number(shapes[0]) if shapes[0] == shapes[1] else span(*shapes)}"


def prior_text(assumptions: Assumptions, unit: str) -> str:
    reach = math.exp(1.645 * SHAPE_SPREAD)
    text = (
        f"Wide: nine shapes in ten lie from {span(USUAL_SHAPE / reach, USUAL_SHAPE * reach, '', 2)}"
    )
    if assumptions.shapes:
        text = f"You stated {shapes_text(assumptions.shapes)}"
    if rating := assumptions.rating:
        text += f"; the {RATED_NOUNS[rating.kind]} is about {quantity(rating.life, unit)}"
    return f"{text}."


def assumption_problems(
    records: PartedRecords, average: AveragedLife, unit: str, progress: Progress
) -> list[Problem]:
    """Warnings where a pinned life, a range of shapes or a rating is at odds with the records."""
    stated, evidence, problems = average.assumptions, records.evidence, []
    if not evidence.failures.any():
        message = (
            "No unit has failed, so the forecast rests on one Weibull life and your assumption. "
            + prior_text(stated, unit)
        )
        if not stated.rating:
            message += " It is cautious: it takes the first failure to be close."
        return [Problem(message, code="rests-on-assumption")]

    def against(freer: Assumptions) -> bool:
        gains = evidence.average(freer, progress).log_evidence - average.log_evidence
        return bool(gains.max() > _AGAINST)

    if stated.shapes and against(replace(stated, shapes=None)):
        message = f"The records speak against {shapes_text(stated.shapes)}. Widen the range."
        cure = Cure("Clear the range", setting(least_shape=None, most_shape=None))
        problems.append(Problem(message, code="shapes-unsupported", cures=(cure,)))
    if stated.forms != AVERAGED and against(replace(stated, forms=AVERAGED)):
        message = (
            f"The records speak against the life “{LIFE_TITLES[stated.forms[0]]}”: others fit "
            "them far better."
        )
        problems.append(Problem(message, code="life-unsupported", cures=(USE_AVERAGE,)))
    above = average.above_rating
    if stated.rating and above is not None and max(above, 1 - above) > SURE:
        message = (
            f"The records alone put the {RATED_NOUNS[stated.rating.kind]} "
            f"{'above' if above > 0.5 else 'below'} the rated {quantity(stated.rating.life, unit)}"
            ". The forecast weighs both: check what the rating means."
        )
        cure = Cure("Only compare with it", setting(rated_as=None))
        problems.append(Problem(message, code="rating-unsupported", cures=(cure,)))
    odd = average.own_shapes()
    if names := [name for name, group in records.sites.items() if group - 1 in odd]:
        message = (
            f"At {quoted_list(names)}, risk follows another trend with age than elsewhere, so the "
            "life there has its own shape as well as its own scale."
        )
        problems.append(Problem(message, "note", code="site-shapes-differ"))
    if average.effective_draws < _FEWEST_EFFECTIVE:
        message = (
            "The lives' weights are rough for these records: they rest on "
            f"{counted(round(average.effective_draws), 'effective draw')}. Add a margin, or pin "
            "one life."
        )
        problems.append(Problem(message, code="few-effective-draws"))
    return problems


def misfit_warning(name: str) -> Problem:
    message = (
        f"The life “{LIFE_TITLES[name]}”, on which the forecast mostly rests, plainly misses these "
        "data. Do not rely on it. Name the failure modes or the batches in a column, if you can."
    )
    return Problem(message, code="misfit")


def study_note() -> Problem:
    message = (
        "This forecast takes one life for all units, under the barrel study's prior. Its ranges "
        "are too narrow if wear-out is steep, or if sites or failure modes differ."
    )
    return Problem(message, "note", code="study-life", cures=(USE_AVERAGE,))
