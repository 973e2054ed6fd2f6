"""How often the misfit warning fires on synthetic samples that follow the fitted family."""

import itertools

from core.life.fit import fit_life
from core.life.misfit import misfit
from tests.core.life.plain_life import KINDS, PEERS, sample

DESIGNS = ((20, 3.0, 3.0), (150, 1.5, 2.0), (1000, 0.8, 0.05))
"""Units, shape, and the longest watch as a multiple of the scale."""


def main(samples=300):
    for kind in KINDS:
        tested = []
        for seed, (family, (units, shape, watch), _) in enumerate(
            itertools.product(PEERS, DESIGNS, range(samples))
        ):
            data = sample(kind, units, seed, shape, family=family, watch=watch)
            tested.append(misfit(data, fit_life(data, family)))
        alarms = [found.plain for found in tested if found]
        print(f"{kind:9} {sum(alarms)} false alarms in {len(alarms):,} samples tested")


if __name__ == "__main__":
    main()
