"""The window during a run of 5,000,000 draws: its longest stall, its frames and its memory."""

import sys
import time

from tests.driver import Driver


def main():
    driver = Driver()
    tab = driver.example("barrels-2020", "Sampler")
    driver.type("draws", "5000000")
    frames = []
    tab.runner.moved.connect(lambda: frames.append(None))
    for method in ("Metropolis", "NUTS"):
        driver.choose("method", method)
        frames.clear()
        began, stall, busy = time.perf_counter(), 0.0, 0.0
        driver.find("Start").click()
        while tab.running:
            wall, own = time.perf_counter(), time.thread_time()
            driver.app.processEvents()
            time.sleep(0.001)
            stall = max(stall, time.perf_counter() - wall)
            busy = max(busy, time.thread_time() - own)
        print(
            f"{method}: {time.perf_counter() - began:.1f} s in all, {len(frames)} frames, "
            f"longest stall {1000 * stall:.0f} ms ({1000 * busy:.0f} ms of the window's own work)"
        )
    if sys.platform == "linux":
        import resource

        print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")
    driver.close()


if __name__ == "__main__":
    main()
