"""Follows every answer to every question about a file, by its option and by its button."""

import argparse
from collections import Counter

from core.commands.options.life_options import add_life_options, life_project
from core.progress import SILENT
from core.records.source import life_review

PARSER = argparse.ArgumentParser()
add_life_options(PARSER)


def opened(path, *options):
    return life_project(PARSER.parse_args([str(path), *options]), SILENT)


def fleet_of(project):
    """The number of units at each (lower, upper, entry), or None while the table is refused."""
    if (reading := life_review(project).reading) is None:
        return None
    data, fleet = reading.data, Counter()
    for *record, count in zip(data.lower, data.upper, data.entry, data.count, strict=True):
        fleet[tuple(round(float(age), 6) for age in record)] += count
    return fleet


def question_of(project):
    return next((p for p in life_review(project).problems if p.severity == "error"), None)


def answered(path, *options, depth=4):
    """(options, project) for each way through the questions that ends in records, shortest first.

    On the way, each answer must settle its question, and its button must do what its option does.
    """
    waiting = [tuple(options)]
    for _ in range(depth + 1):
        asked, waiting = waiting, []
        for given in asked:
            project = opened(path, *given)
            if (question := question_of(project)) is None:
                yield given, project
                continue
            for cure in (cure for cure in question.cures if cure.edit):
                clicked, typed = cure.edit(project), opened(path, *given, *cure.option)
                assert question not in life_review(clicked).problems, cure
                assert question not in life_review(typed).problems, cure
                if None not in (fleets := (fleet_of(clicked), fleet_of(typed))):
                    assert fleets[0] == fleets[1], cure
                waiting.append((*given, *cure.option))
