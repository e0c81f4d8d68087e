"""Running and timing sopt, and moving points between it and NumPy."""

import io
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
UNTRUSTED = 3


@dataclass(frozen=True)
class Setup:
    binary: str
    scratch: Path
    files: list[Path]
    penalty: float
    figure: Path | None

    def run(self, *arguments: object) -> bytes:
        done = subprocess.run([self.binary, *map(str, arguments)], capture_output=True, stdin=subprocess.DEVNULL)
        if done.returncode not in (0, UNTRUSTED):
            sys.exit(done.stderr.decode(errors="replace"))
        return done.stdout

    def generate(self, *arguments: object) -> list[Array]:
        """The source and the target of `sopt gen`."""
        rows = np.loadtxt(io.BytesIO(self.run("gen", *arguments)), str, delimiter=",", skiprows=1)
        return [rows[rows[:, 0] == side, 1:].astype(np.float64) for side in ("source", "target")]

    def read(self, path: Path) -> Array:
        """The finite points of a 3-D cloud in any format."""
        identity = self.scratch / "identity.txt"
        np.savetxt(identity, np.eye(4))
        points = np.load(io.BytesIO(self.run("register", "--apply", identity, path, "--format", "npy")))[:, :3]
        return np.asarray(points[np.isfinite(points).all(axis=1)], np.float64)

    def save(self, sets: Sequence[Array]) -> list[Path]:
        paths = [self.scratch / "source.npy", self.scratch / "target.npy"]
        for path, points in zip(paths, sets, strict=True):
            np.save(path, points)
        return paths


def load_table(path: Path) -> Array:
    """A NumPy array, or comma-separated numbers with or without a header: one point a row."""
    values = np.load(path) if path.suffix == ".npy" else np.genfromtxt(path, delimiter=",")
    points = np.asarray(values, np.float64).reshape(len(values), -1)
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def seconds(work: Callable[..., object], *arguments: object) -> float:
    """The best of up to nine runs, stopping after a second: noise only ever adds time."""
    times: list[float] = []
    while len(times) < 9 and sum(times) < 1:
        start = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)
