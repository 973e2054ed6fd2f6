"""How often the clock ranking's bounds hold the true scatter, and how often it names a false best.

Two clocks of equal true scatter (Weibull shape 3) are drawn independently, in two groups. In
the last two cases each unit is withdrawn at a random age, if it has not failed by then.
"""

import numpy as np

from core.damage.scatter import lives, scatter_of, weibull_cv

TRIALS, SHAPE = 1000, 3.0


def drawn(rng, groups, withdrawn):
    """Drawn again until the failures settle a scatter."""
    while True:
        life = rng.weibull(SHAPE, len(groups))
        seen = rng.uniform(0, 1.5, len(groups)) if withdrawn else np.inf
        scatter = scatter_of(lives(np.minimum(life, seen), life < seen), groups)
        if scatter.known:
            return scatter


def main():
    rng, truth = np.random.default_rng(1), weibull_cv(SHAPE)
    print("units  withdrawn  bounds hold the truth  one clock falsely called better")
    cases = [(sizes, False) for sizes in ((3, 3), (8, 3), (20, 10))]
    for sizes, withdrawn in (*cases, ((8, 7), True), ((20, 10), True)):
        groups, held, misled = np.repeat([0, 1], sizes), 0, 0
        for _ in range(TRIALS):
            a, b = (drawn(rng, groups, withdrawn) for _ in range(2))
            held += sum(s.low <= truth <= s.high for s in (a, b))
            misled += a.clearly_below(b) or b.clearly_below(a)
        print(
            f"{len(groups):5}  {withdrawn!s:9}  {held / TRIALS / 2:21.1%}  {misled / TRIALS:31.1%}"
        )


if __name__ == "__main__":
    main()
