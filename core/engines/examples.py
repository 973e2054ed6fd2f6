"""The built-in engine example."""

from core.engines.logs.roles import Units
from core.engines.settings import EngineSettings
from core.engines.source import with_engine_log
from core.engines.synthetic import synthetic_fleet
from core.project.project import Project


def fleet(project: Project) -> Project:
    """24 synthetic engines with 45 further sensors: E17 drifts hot, and E05 spikes once."""
    project = with_engine_log(project, synthetic_fleet())
    return project.changing(EngineSettings, units=Units("°C", "°C", "bar", "kPa"))
