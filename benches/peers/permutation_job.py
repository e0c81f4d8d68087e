"""A permutation test of the Wasserstein distance, beside SciPy's."""

from functools import partial

import numpy as np
from harness import Setup, load_table, seconds
from scipy import stats

PERMUTATIONS = 999


def compare(setup: Setup) -> None:
    random = np.random.default_rng(0)
    generated = ([random.normal(size=n), random.normal(size=3 * n // 4)] for n in (200, 20000))
    flags = ["--normalize", "--mass", "100%", "-p", 1, "--permutations", PERMUTATIONS, "--print", "p-value"]
    print(f"{'values':>7} {'sopt ms':>9} {'SciPy ms':>9} {'SciPy/sopt':>10}")
    for sets in [[load_table(path)[:, 0] for path in setup.files]] if setup.files else generated:
        ours = seconds(setup.run, "opt1d", *setup.save(sets), *flags)
        test = partial(stats.permutation_test, n_resamples=PERMUTATIONS, vectorized=False, alternative="greater")
        theirs = seconds(test, sets, stats.wasserstein_distance)
        print(f"{sum(map(len, sets)):7} {1e3 * ours:9.1f} {1e3 * theirs:9.1f} {theirs / ours:10.1f}")
