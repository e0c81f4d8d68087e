import subprocess
import sys

import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def command(tmp_path):
    """Runs the package's own `sopt` command in a new folder. Arrays among the arguments become files."""

    def run(*arguments):
        words = []
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                np.save(tmp_path / f"{len(words)}.npy", argument)
                argument = f"{len(words)}.npy"
            words.append(str(argument))
        done = subprocess.run([sys.executable, "-m", "sopt", *words], cwd=tmp_path, capture_output=True, check=True)
        return done.stdout

    return run
