"""The sentences that say which model or family to use, and why."""

from core.errors import InputError
from core.formatting import number
from core.likelihood.ranking import CLEAR_AIC_GAP
from core.models.chances import p_equals
from core.models.comparison import Score
from core.models.ladder import Ladder, law_name
from core.models.ranking import ModelRanking
from core.wording import listed


def family_verdict(scores: tuple[Score, ...]) -> str:
    """`scores` run from the best, which has been fitted."""
    best = scores[0]
    rivals = [s for s in scores[1:] if s.fitted]
    close = [family_words(s) for s in rivals if s.aic - best.aic < 2]
    if not rivals:
        sentence = f"Only the {family_words(best)} family can be fitted to so few failures."
    elif close:
        sentence = (
            f"The {family_words(best)} family fits best, but the data cannot tell it "
            f"from the {listed(close)}: choose by what is known of how the units fail."
        )
    else:
        sentence = (
            f"Use the {family_words(best)} family: it fits better than the next best, the "
            f"{family_words(rivals[0])} (AIC {number(rivals[0].aic - best.aic, 2)} lower)."
        )
    return sentence


def family_words(family: Score) -> str:
    return family.title if family.name == "weibull" else family.title.lower()


def change_verdict(ladder: Ladder, ranking: ModelRanking) -> str | None:
    """The advice to use another model, if there is one that shows an effect of the stress."""
    own, better, tested = ranking.in_use, ranking.better, ranking.better_ladder
    if better is None or tested is None or not tested.test("none", "law").rejects:
        return None
    if not own.score.fitted:
        why = f"the {own.spoken} cannot be fitted"
    elif ladder.check is not None and ladder.law_rejected:
        why = f"the {own.spoken} is rejected"
        why += ", and this one is not" if tested.check else ""
    else:
        gap = number(own.score.aic - better.score.aic, 2)
        why = f"it fits better than the {own.spoken} (AIC {gap} lower)"
    return f"Change to the {better.spoken}: {why}."


def evidence(ladder: Ladder, ranking: ModelRanking) -> list[str]:
    """The tests behind the verdict, a sentence each, for the note under the table."""
    better = ranking.better_ladder
    tests = {
        "Against no effect": ladder.test("none", "law"),
        "Test of the law in use": ladder.check,
        "Of the recommended one": better.check if better else None,
    }
    return [f"{name}: {p_equals(t.p)}." for name, t in tests.items() if t and not t.invalid]


def law_verdict(ladder: Ladder, ranking: ModelRanking, with_ramp: bool) -> tuple[str | None, str]:
    """The name of the rung of the ladder to use, and why."""
    law, check, name = ladder.score("law"), ladder.check, law_name(ladder.study)
    fitted = [score for score in ladder.scores if score.fitted]
    if not fitted:
        raise InputError(str(ladder.score("none").reason), code="model-not-fitted")
    best = min(fitted, key=lambda score: round(score.aic, 6))
    if not law.fitted:
        if len(ladder.study.levels) == 1:
            return "none", (
                f"Every unit was tested at {ladder.study.level_name(0)}, so these data cannot "
                "say how life changes with stress."
            )
        return best.name, (
            f"The {name} cannot be fitted, for the reason below, so nothing can be predicted at "
            "other stresses."
        )
    if check is not None and check.rejects:
        advice = {
            "full": "use the full model at the tested levels",
            "scale-per-level": "use a scale per level at the tested levels",
            "curved": "life bends away from it, so try another law",
        }.get(best.name, "it does not describe the tested levels")
        line, shapes = ladder.test("law", "scale-per-level"), ladder.test("scale-per-level", "full")
        why = (
            ", as the scatter differs between levels" if shapes.rejects and not line.rejects else ""
        )
        return best.name, (
            f"Do not trust predictions at other stresses: the {name} is rejected{why}; {advice}."
        )
    effect = ladder.test("none", "law")
    if not effect.invalid and not effect.rejects:
        names = listed([c.words for c in ladder.study.covariates])
        return "none", (
            f"These data do not show that life depends on {names}: one "
            f"{ladder.family.title} distribution describes all the units."
        )
    use = (
        f"the rigorous model (ramp strength, and the {ranking.in_use.spoken} on hold)"
        if with_ramp
        else f"the {ranking.in_use.spoken}"
    )
    if check is None:
        why = "it explains life better than no effect" if effect.rejects else "it could be fitted"
        why += ", though these data cannot test its form"
    else:
        rival = {"curved": "a bend in it", "scale-per-level": "a scale for each level"}.get(
            check.second.name, "fitting each level by itself"
        )
        if ladder.checked_levels < len(ladder.study.levels):
            rival = f"on the {ladder.checked_levels} levels with enough failures, {rival}"
        else:
            rival = f"on the {ladder.checked_levels} levels tested, {rival}"
        why = f"{rival} is not clearly better"
    top = min((*fitted, *(c.score for c in ranking.rivals)), key=lambda score: score.aic)
    if law.aic - top.aic >= CLEAR_AIC_GAP:
        why += f", though “{top.title}” scores better (AIC {number(law.aic - top.aic, 2)} lower)"
    elif check is not None:
        why += ", nor is any other law or family"
    return "rigorous" if with_ramp else "law", f"Use {use}: {why}."
