"""recolor beside color-matcher's linear method, which is its fastest. Both run as whole processes, JPEG to JPEG."""

import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from harness import Setup, seconds
from PIL import Image

SIZE = (1440, 900)


def scene(setup: Setup, look: str, seed: int) -> Path:
    """A drawn scene with grain, so that it is as hard to code as a photo."""
    drawn, path = setup.scratch / "drawn.png", setup.scratch / f"{look}-{seed}.jpg"
    setup.run("gen", "scene", "--look", look, "--seed", seed, "-o", drawn)
    pixels = np.asarray(Image.open(drawn).convert("RGB").resize(SIZE), np.float64)
    grainy = np.clip(np.random.default_rng(seed).normal(pixels, 4), 0, 255)
    Image.fromarray(grainy.astype(np.uint8)).save(path, quality=92)
    return path


def graded(original: Path) -> Path:
    path = original.with_stem("graded")
    pixels = 255 * (np.asarray(Image.open(original)) / 255) ** [0.8, 1.0, 1.2]
    Image.fromarray(pixels.astype(np.uint8)).save(path, quality=92)
    return path


def cases(setup: Setup) -> dict[str, list[Path]]:
    if setup.files:
        return {"your pictures": setup.files}
    day = scene(setup, "day", 0)
    return {
        "a graded copy": [day, graded(day)],
        "another scene": [day, scene(setup, "sunset", 1)],
        "one scene in other light": [day, scene(setup, "sunset", 0)],
    }


def compare(setup: Setup) -> None:
    program = shutil.which("color-matcher", path=Path(sys.executable).parent) or "color-matcher"
    print(f"{'case':24} {'megapixels':>10} {'sopt ms':>8} {'color-matcher ms':>17} {'ratio':>6}")
    for name, (original, target) in cases(setup).items():
        # color-matcher writes its result beside the source.
        folder = setup.scratch / name
        folder.mkdir()
        source = Path(shutil.copyfile(original, folder / original.name))
        command = [program, "-s", str(source), "-r", str(target), "-m", "mkl"]
        theirs = seconds(partial(subprocess.run, command, capture_output=True))
        if len(list(folder.iterdir())) < 2:
            sys.exit("color-matcher wrote no result; check that it reads these files")
        ours = seconds(setup.run, "recolor", source, target, "-o", setup.scratch / f"result{source.suffix}")
        width, height = Image.open(source).size
        print(f"{name:24} {width * height / 1e6:10.1f} {1e3 * ours:8.0f} {1e3 * theirs:17.0f} {theirs / ours:6.1f}")
