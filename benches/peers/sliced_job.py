"""The sliced partial distance beside POT's balanced sliced Wasserstein distance, an easier problem."""

from functools import partial

import numpy as np
import ot
from harness import Setup, load_table, seconds

SLICES = 128
SHAPES = [(10, 3), (50000, 3), (20000, 64)]


def compare(setup: Setup) -> None:
    random = np.random.default_rng(0)
    generated = ([random.normal(mean, 1, shape) for mean in (0, 0.3)] for shape in SHAPES)
    print(f"{'points':>7} {'dimension':>9} {'sopt ms':>9} {'POT ms':>9} {'POT/sopt':>9}")
    for sets in [[load_table(path) for path in setup.files]] if setup.files else generated:
        ours = seconds(setup.run, "sopt", *setup.save(sets), "--lambda", setup.penalty, "--slices", SLICES)
        theirs = seconds(partial(ot.sliced_wasserstein_distance, *sets, n_projections=SLICES, seed=0))
        print(f"{len(sets[0]):7} {sets[0].shape[1]:9} {1e3 * ours:9.1f} {1e3 * theirs:9.1f} {theirs / ours:9.2f}")
