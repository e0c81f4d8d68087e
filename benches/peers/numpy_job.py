"""The sliced partial distance beside the balanced one in plain NumPy. Both on one thread."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from harness import Array, Setup, load_table, seconds

# Points, dimension and slices.
SHAPES = [(512, 128, 4096), (50000, 3, 256), (20000, 64, 256), (5000, 2048, 512)]


def balanced_cost(x: Array, y: Array, slices: int) -> float:
    directions = np.random.default_rng(0).normal(size=(slices, x.shape[1]))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    first, second = directions @ x.T, directions @ y.T
    first.sort()
    second.sort()
    first -= second
    return float(np.vdot(first, first)) / first.size


def numpy_seconds(paths: list[Path], slices: int) -> float:
    """In a process of its own, since the BLAS fixes its threads and kernels when it is loaded."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS")}
    command = [sys.executable, __file__, *map(str, paths), str(slices)]
    return float(subprocess.check_output(command, env={**environment, "OMP_NUM_THREADS": "1"}))


def compare(setup: Setup) -> None:
    random = np.random.default_rng(0)
    generated = (([random.normal(mean, 1, shape[:2]) for mean in (0, 0.3)], shape[2]) for shape in SHAPES)
    demands: list[list[object]] = [["--normalize", "--mass", "100%"], ["--lambda", setup.penalty], ["--mass", "90%"]]
    print("sopt's time, less that of reading, over NumPy's")
    print(f"{'points':>7} {'dimension':>9} {'NumPy ms':>9} {'balanced':>9} {'penalty':>9} {'mass 90%':>9}")
    for sets, slices in [([load_table(path) for path in setup.files], 256)] if setup.files else generated:
        if len(sets[0]) != len(sets[1]):
            sys.exit("NumPy's way needs two sets of one size")
        paths = setup.save(sets)
        command = ["sopt", *paths, "--threads", 1, "--slices"]
        reading = seconds(setup.run, *command, 1, *demands[0])
        pairs = [(seconds(setup.run, *command, slices, *flags), numpy_seconds(paths, slices)) for flags in demands]
        ratios = " ".join(f"{(ours - reading) / theirs:9.2f}" for ours, theirs in pairs)
        print(f"{len(sets[0]):7} {sets[0].shape[1]:9} {1e3 * pairs[0][1]:9.1f} {ratios}")


if __name__ == "__main__":
    print(seconds(balanced_cost, np.load(sys.argv[1]), np.load(sys.argv[2]), int(sys.argv[3])))
