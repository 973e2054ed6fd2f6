import threading

import pytest

from core.errors import InputError
from gui.jobs import CANCELLED, JobRunner


@pytest.fixture
def jobs(qapp):
    runner = JobRunner()
    yield runner
    runner.close()


def until_cancelled(progress):
    while True:
        progress.check()
        threading.Event().wait(0.001)


def test_work_runs_off_the_gui_thread_and_returns_to_it(jobs, qtbot):
    seen, here = [], threading.current_thread
    jobs.submit("a", lambda _: here(), lambda worker: seen.extend([worker, here()]), seen.append)
    qtbot.waitUntil(lambda: jobs.idle)
    assert seen[0] is not here()
    assert seen[1] is here()


def test_only_the_newest_job_on_a_channel_is_heard(jobs, qtbot):
    seen, gate = [], threading.Event()
    jobs.submit("a", lambda _: gate.wait() and "old", seen.append, seen.append)
    jobs.submit("a", lambda _: "overtaken", seen.append, seen.append)
    jobs.submit("a", lambda _: "new", seen.append, seen.append)
    gate.set()
    qtbot.waitUntil(lambda: jobs.idle)
    assert seen == ["new"]


def test_refusals_and_faults_become_problems_and_only_faults_are_logged(jobs, qtbot, caplog):
    def refuse(_):
        raise InputError("Row 3 is wrong.", 2)

    seen = {}
    jobs.submit("a", refuse, print, lambda problem: seen.update(refusal=problem))
    jobs.submit("b", lambda _: 1 / 0, print, lambda problem: seen.update(fault=problem))
    qtbot.waitUntil(lambda: jobs.idle)
    assert (seen["refusal"].message, seen["refusal"].row) == ("Row 3 is wrong.", 2)
    assert "ZeroDivisionError" in seen["fault"].message
    assert [record.exc_info[0] for record in caplog.records] == [ZeroDivisionError]


def test_cancelling_tells_the_owner_and_closing_waits(jobs, qtbot):
    seen, threads = [], threading.active_count()
    jobs.submit("a", until_cancelled, seen.append, seen.append)
    jobs.abandon_all()
    qtbot.waitUntil(lambda: jobs.idle)
    jobs.submit("b", until_cancelled, seen.append, seen.append)
    jobs.close()
    assert (seen, threading.active_count()) == ([CANCELLED], threads)
