"""The sentences that say which model or family to use, and why."""

from core.errors import InputError
from core.formatting import number
from core.life.distributions.families import Family
from core.likelihood.ranking import CLEAR_AIC_GAP
from core.models.chances import p_equals
from core.models.comparison import Score
from core.models.ladder import Ladder
from core.models.regression.covariates import law_title
from core.wording import capitalised, listed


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


def family_sentence(ranked: tuple[Score, ...], chosen: Family) -> str:
    """How the chosen family, which has been fitted, stands among the others."""
    best, own = ranked[0], next(score for score in ranked if score.name == chosen.name)
    gap, name = own.aic - best.aic, family_words(own)
    if best is own:
        close = [family_words(s) for s in ranked[1:] if s.fitted and s.aic - best.aic < 2]
        rivals = f", though hardly better than the {listed(close)}" if close else ""
        return f"The {name} family fits best{rivals}. The failures should follow the line."
    if gap < CLEAR_AIC_GAP:
        return (
            f"The {name} family fits about as well as the best, the {family_words(best)} "
            f"(AIC {number(gap, 2)} higher). The failures should follow the line."
        )
    return (
        f"The {family_words(best)} family fits these lives clearly better than the {name} "
        f"(AIC {number(gap, 2)} lower): consider using it."
    )


def family_words(family: Score) -> str:
    return family.title if family.name == "weibull" else family.title.lower()


def law_verdict(ladder: Ladder, with_ramp: bool) -> tuple[str | None, str]:
    law, check, name = ladder.score("law"), ladder.check, law_title(ladder.study.covariates)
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
            f"other stresses. Of the remaining models, “{best.title}” fits best."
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
            f"Do not trust predictions at other stresses: the {name} is rejected "
            f"({p_equals(check.p)}){why}. {capitalised(advice)}."
        )
    effect = ladder.test("none", "law")
    if not effect.invalid and not effect.rejects:
        names = listed([c.words for c in ladder.study.covariates])
        return "none", (
            f"These data do not show that life depends on {names} ({p_equals(effect.p)}): one "
            f"{ladder.family.title} distribution describes all the units."
        )
    use = (
        f"the rigorous model (ramp strength, and the {name} on hold)"
        if with_ramp
        else f"the {name}"
    )
    if check is None:
        why = "it explains life better than no effect" if effect.rejects else "it could be fitted"
        why += f" ({p_equals(effect.p)})" if effect.rejects else ""
        why += ", though these data cannot test its form"
    else:
        rival = "a bend in it" if check.second.name == "curved" else "fitting each level by itself"
        why = f"{rival} is not clearly better ({p_equals(check.p)})"
        if best is law:
            why = f"it fits best for its size, and {why}"
        else:
            why += (
                f", though “{best.title}” scores better (AIC {number(law.aic - best.aic, 2)} lower)"
            )
    return "rigorous" if with_ramp else "law", f"Use {use}: {why}."
