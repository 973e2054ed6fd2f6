"""The figures that each tab computes from a project, reached without wording or views."""

from core.bayes.settings import SamplerSettings
from core.damage.clocks import rank_clocks
from core.damage.criticality.failure_modes import rank_modes
from core.damage.criticality.fault_tree import fault_tree
from core.damage.severity.blade import blade_damage
from core.damage.severity.power import power_damage
from core.damage.severity.terrain import terrain_severity
from core.damage.wear.archard import fleet_wear
from core.engines.source import engine_analysis
from core.fleet.forecasts.outlook import failure_outlook
from core.fleet.forecasts.register import risk_register
from core.fleet.forecasts.spares import spares_needed
from core.fleet.policies.maintenance import inspection_plan, replacement_age
from core.fleet.policies.scenarios import what_ifs
from core.fleet.study import fleet_study
from core.likelihood.calculator import calculate
from core.likelihood.estimates import estimates
from core.likelihood.settings import LikelihoodSettings
from core.likelihood.study import chosen_bounds, chosen_comparison, life_analysis, life_posterior
from core.models.blocks import block_effect
from core.models.planning.planner import simulate_plans
from core.models.service import service_reliability
from core.models.settings import PlannerSettings
from core.models.verdict import compare_models
from core.records.source import life_data
from core.sampler.study import project_sampling


def picked(result, names):
    return {name: getattr(result, name) for name in names.split()}


def likelihood(project):
    data, bounds, asked = (
        life_data(project),
        chosen_bounds(project),
        project.get(LikelihoodSettings),
    )
    sums = calculate(data, bounds, asked.share_failed, asked.age, asked.further)
    return (
        picked(data, "units failures")
        | picked(estimates(life_analysis(project), bounds), "shape scale mean_life b10")
        | picked(sums, "b_life reliability further_risk")
    )


def groups(project):
    found = chosen_comparison(project)
    return {"b10": [part.b10 for part in found.parts], "p": [t.p_value for t in found.tests]}


def posterior(project):
    return picked(life_posterior(project).summary, "p_wear_out shape_median mean_life_hdi_95")


def sampler(project):
    sampling = project_sampling(project)
    draws = sampling.run.advance(project.get(SamplerSettings).draws, 1)
    summary = sampling.summarise(draws).summary
    return picked(draws, "total chains") | picked(summary, "shape_median mean_life_median")


def fleet(project):
    study = fleet_study(project)
    register = risk_register(study)
    return picked(register, "risks medians") | {
        "expected": register.failures.expected,
        "interval": register.failures.interval(study.settings.level),
        "spares": spares_needed(study).needed,
    }


def policies(project):
    study = fleet_study(project)
    return {
        "inspect_after": inspection_plan(study).usage,
        "replace_at": picked(replacement_age(study).curve, "best_age saving"),
        "renewed": failure_outlook(study).renewed.at_horizon.expected,
        "what_if": {s.key: s.projection.at_horizon.expected for s in what_ifs(study).scenarios},
    }


def models(project):
    found, service = compare_models(project), service_reliability(project)
    return {
        "loglik": {score.name: score.loglik for score in found.scores},
        "coefficients": found.fits["law"].coefficients,
        **picked(service, "log_failure log_failure_bound highest_load highest_assured_load"),
    }


def blocks(project):
    return picked(block_effect(project), "statistic df rest_p")


def planner(project):
    outcomes = simulate_plans(project.get(PlannerSettings)).outcomes
    return [picked(o, "expected_on_ramp expected_on_hold shapes") for o in outcomes]


def tree(project):
    return picked(fault_tree(project), "importance cut_set_count")


def modes(project):
    return picked(rank_modes(project), "modes values")


def wear(project):
    found = fleet_wear(project)
    thresholds = [picked(group.threshold, "wear low high") for group in found.groups]
    return picked(found, "landings_left landings_to_risk") | {"thresholds": thresholds}


def clocks(project):
    return [clock.scatter.cv for clock in rank_clocks(project).clocks]


def blade(project):
    return picked(blade_damage(project), "stress strain cycles creep fatigue")


def power(project):
    found = power_damage(project)
    return [picked(e, "damage per_year per_hour") for e in (found.exposure, found.move.exposure)]


def terrain(project):
    found = terrain_severity(project)
    used = [usage for usage in (found.profiles, found.fleet) if usage is not None]
    return [picked(usage, "effective severity interval") for usage in used]


def engines(project):
    found = engine_analysis(project)
    return {
        "sigmas": [layer.sigma for layer in found.model.layers],
        "drift_limit": found.watch.sigmas,
        "watch": [picked(e, "name state size strength spikes") for e in found.watch.engines],
    }
