"""A million rows from a table to records, and the longest wait of another thread meanwhile."""

import threading
import time

import numpy as np

from core.project.project import Project
from core.records.exploring.scatter import scatter_of
from core.records.exploring.usage import usage_of
from core.records.source import life_data, with_life_table
from core.tables.table import Column, Table

ROWS = 1_000_000


def tables():
    random = np.random.default_rng(0)
    hours = Column("hours", random.uniform(1, 5000, ROWS).round(1))
    status = Column("status", np.array(["running", "failed"], object)[random.integers(0, 2, ROWS)])
    yield "age and status", Table((hours, status))
    serials = Column("serial", np.array([f"SN{i}" for i in range(ROWS)], object))
    yield "with text serials", Table((serials, hours, status))
    order = random.permutation(ROWS)
    unit, visit = np.divmod(order, 4)
    usage = (visit + 1) * random.uniform(50, 500, ROWS)[unit]
    log = {
        "serial": unit,
        "date": np.datetime64("2015-06-01") + 365 * visit,
        "hours": usage,
        "rounds": usage * random.normal(4, 0.2, ROWS),
        "cracked": usage > 1500,
    }
    yield "shuffled inspection log", Table.of(log)


def timed(work):
    """CPU seconds in a worker, and the longest that this thread waited for its turn."""
    spent, longest = [], 0.0

    def run():
        work()
        spent.append(time.thread_time())

    worker = threading.Thread(target=run)
    worker.start()
    while worker.is_alive():
        before = time.perf_counter()
        time.sleep(0.002)
        longest = max(longest, time.perf_counter() - before)
    return f"{spent[0]:.2f} s, longest wait {1000 * longest:.0f} ms"


def main():
    for name, table in tables():
        print(name)
        print("  records:", timed(lambda t=table: life_data(with_life_table(Project(), t))))
        project = with_life_table(Project(), table)
        print("  two columns:", timed(lambda p=project: scatter_of(p)))
        print("  usage:", timed(lambda p=project: usage_of(p)))


if __name__ == "__main__":
    main()
