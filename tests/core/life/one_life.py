"""Life models of a single draw."""

import numpy as np


def column(*values):
    return np.array(values, dtype=float)[:, None]


def life(family, shape, scale):
    return family.lives(column(shape), np.log(column(scale)))
