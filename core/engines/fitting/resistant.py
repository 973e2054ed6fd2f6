"""Fits the layers so that spikes, dropouts and sensors that wear do not bend them."""

from core.arrays import Flags, Floats
from core.engines.fitting.drifting import drifting_candidates
from core.engines.fitting.layers import fit_layers
from core.engines.fitting.model import EngineModel, SetAside
from core.engines.fitting.wild_rows import training_residuals, wild_inputs, wild_residuals
from core.engines.logs.log import EngineLog
from core.engines.settings import EngineSettings
from core.progress import Progress

_MOST_ROUNDS, _SETTLED = 4, 0.001


def resistant_fit(
    log: EngineLog, training: Flags, settings: EngineSettings, progress: Progress
) -> tuple[EngineModel, Flags, Floats]:
    """The model, the training rows that its later layers were fitted on, and `training_residuals`.

    A row with a wild input has no residual: it says nothing of how far a sound reading strays.
    """
    whose = "the engine" if log.roles.engine is None else "engine {}"
    drifting = [
        SetAside(name, f"drifts with {whose.format(engine)}, and could hide a fault", drifts=True)
        for name, engine in drifting_candidates(log, training, settings.forced_in, progress)
    ]
    usable = fitted = training & ~wild_inputs(log, training, progress)
    for done in range(1, _MOST_ROUNDS + 1):
        model = fit_layers(log, training, settings, progress, fitted, drifting)
        residuals = training_residuals(model, log, usable, progress)
        sound = usable & ~wild_residuals(log, residuals, model.layers[-1])
        # After the first round, the rows that change sides lie at the limit and bend nothing.
        if done == _MOST_ROUNDS or (sound != fitted).sum() <= _SETTLED * usable.sum() * (done > 1):
            break
        fitted = sound
    return model, fitted, residuals
