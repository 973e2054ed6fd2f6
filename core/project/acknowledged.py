"""Matters that the user has read and settled.

A problem's message states its facts, so one that reads differently is a new matter.
"""

from collections.abc import Iterable

from core.errors import Problem
from core.project.project import Project
from core.project.settings import AcknowledgedSettings, Matter


def parted(project: Project, problems: Iterable[Problem]) -> tuple[list[Problem], list[Problem]]:
    """Those still open, and those acknowledged. An error is always open."""
    matters = set(project.get(AcknowledgedSettings).matters)
    parts: tuple[list[Problem], list[Problem]] = [], []
    for problem in problems:
        parts[problem.severity != "error" and _matter(problem) in matters].append(problem)
    return parts


def with_acknowledged(project: Project, problem: Problem, acknowledged: bool = True) -> Project:
    """With False, the problem is brought back."""
    matter = _matter(problem)
    others = tuple(m for m in project.get(AcknowledgedSettings).matters if m != matter)
    matters = (*others, matter) if acknowledged else others
    return project.changing(AcknowledgedSettings, matters=matters)


def _matter(problem: Problem) -> Matter:
    return Matter(problem.code, problem.message)
