"""The built-in engine examples."""

from core.engines.logs.roles import Units
from core.engines.remaining.source import with_histories
from core.engines.settings import EngineSettings, RemainingSettings
from core.engines.source import with_engine_log
from core.engines.synthetic import synthetic_fleet, wearing_fleet
from core.project.project import Project

_UNITS = Units("°C", "°C", "bar", "kPa")


def fleet(project: Project) -> Project:
    """24 synthetic engines with 45 further sensors: E17 drifts hot, and E05 spikes once."""
    project = with_engine_log(project, synthetic_fleet())
    return project.changing(EngineSettings, units=_UNITS).changing(RemainingSettings, margin=20.0)


def wearing(project: Project) -> Project:
    """24 synthetic engines part of the way through their lives, and 60 that ran to failure."""
    project = with_engine_log(project, wearing_fleet(24, seed=2, running=True)[0])
    project = project.changing(EngineSettings, units=_UNITS)
    return with_histories(project, wearing_fleet(60, seed=1, running=False)[0])
