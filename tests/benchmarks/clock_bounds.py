"""How often the clock ranking's bounds hold the true scatter, and how often it names a false best.

Two clocks of equal true scatter (Weibull shape 3) are drawn independently, in two groups.
"""

import numpy as np

from core.damage.scatter import lives, scatter_of, weibull_cv

TRIALS, SHAPE = 1000, 3.0


def main():
    rng, truth = np.random.default_rng(1), weibull_cv(SHAPE)
    print("failures  bounds hold the truth  one clock falsely called better")
    for sizes in ((3, 3), (8, 3), (20, 10)):
        groups = np.repeat([0, 1], sizes)
        failed, held, misled = np.ones(len(groups), dtype=bool), 0, 0
        for _ in range(TRIALS):
            a, b = (
                scatter_of(lives(rng.weibull(SHAPE, len(groups)), failed), groups) for _ in range(2)
            )
            held += sum(s.low <= truth <= s.high for s in (a, b))
            misled += a.high < b.low or b.high < a.low
        print(f"{len(groups):8}  {held / TRIALS / 2:21.1%}  {misled / TRIALS:31.1%}")


if __name__ == "__main__":
    main()
