"""The long run of seeded random actions: `python -m tests.benchmarks.random_actions [N] [SEED]`."""

import faulthandler
import gc
import os
import sys
import tempfile
from pathlib import Path

from core.folders import user_folder


def main():
    actions, seed = (int(word) for word in [*sys.argv[1:], *["2000", "1"][len(sys.argv) - 1 :]])
    faulthandler.enable()
    os.environ.setdefault("WEAROUT_KERNEL_CACHE", f"{user_folder('cache')}/kernels")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WEAROUT_HOME"] = folder
        from gui.application import has_display, start_qt
        from tests.random_actions import RandomUser

        start_qt(visible=has_display())
        gc.disable()
        user = RandomUser(seed, Path(folder))
        try:
            faults = user.run(actions)
        except BaseException:
            print("Stopped after", user.trail[-12:])
            user.window.jobs.close()
            raise
    print(
        *faults,
        dict(user.done),
        f"{actions} actions, seed {seed}: {len(faults)} faults",
        sep="\n\n",
    )
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
