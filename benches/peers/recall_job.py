"""How many poses sopt and Open3D find in a folder of pairs, by kind and by overlap.

The folder's `pairs.tsv` has the columns `kind`, `source`, `target`, `overlap` (0 to 1), `tolerance` (in radii of the
source) and `truth`: the first 12 entries of the matrix, row after row, or nothing for clouds that share nothing. Files
are in any format that sopt reads. Any other column that holds 0 or 1 says whether another tool found that pose.
"""

import csv
import json
import sys
import time
from collections import defaultdict

import numpy as np
import open3d
from harness import Array, Setup
from register_job import by_open3d, moved

COLUMNS = {"kind", "source", "target", "overlap", "tolerance", "truth"}
BANDS = [(0.6, "over 60%"), (0.3, "30 to 60%"), (0.0, "under 30%")]
MOST_DEGREES = 5


def miss(found: Array, truth: Array, points: Array, tolerance: float) -> float:
    """The error of a pose over what is allowed: under 1 is right, and over 3 is plainly wrong."""
    change = np.linalg.inv(truth) @ found
    degrees = np.degrees(np.arccos(np.clip((np.trace(change[:3, :3]) - 1) / 2, -1, 1)))
    shift = np.linalg.norm(moved(change, points) - points) / np.linalg.norm(points - points.mean(axis=0))
    return float(max(degrees / MOST_DEGREES, shift / tolerance))


def compare(setup: Setup) -> None:
    open3d.utility.set_verbosity_level(open3d.utility.VerbosityLevel.Error)
    folder = setup.files[0]
    with open(folder / "pairs.tsv", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    if not rows or COLUMNS - rows[0].keys():
        sys.exit(f"{folder / 'pairs.tsv'} needs rows, with the columns {', '.join(sorted(COLUMNS))}")
    others = [name for name in rows[0] if name not in COLUMNS]
    counts: defaultdict[str, Array] = defaultdict(lambda: np.zeros(4 + len(others)))
    speeds, false_good = [], 0
    for row in rows:
        paths = [folder / row[side] for side in ("source", "target")]
        sets = [setup.read(path) for path in paths]
        start = time.perf_counter()
        summary = json.loads(setup.run("register", *paths, "--model", "rigid", "--print", "summary"))
        middle = time.perf_counter()
        if not row["truth"]:
            false_good += summary["verdict"] == "good"
            counts["unrelated"][:3] += [1, 0, summary["verdict"] != "poor"]
            continue
        theirs = by_open3d(sets)
        speeds.append((time.perf_counter() - middle) / (middle - start))
        truth = np.array([*row["truth"].split(), 0, 0, 0, 1], float).reshape(4, 4)
        ours, peer = (
            miss(pose, truth, sets[0], float(row["tolerance"])) for pose in (np.array(summary["matrix"]), theirs)
        )
        false_good += ours > 3 and summary["verdict"] == "good"
        band = next(name for least, name in BANDS if float(row["overlap"]) >= least)
        for group in (row["kind"], f"overlap {band}"):
            counts[group] += [
                1,
                ours < 1,
                ours < 1 and summary["verdict"] != "poor",
                peer < 1,
                *(row[name] == "1" for name in others),
            ]
    print(f"{'':20}" + "".join(f"{name:>14}" for name in ["pairs", "sopt", "accepted", "Open3D", *others]))
    for group, figures in sorted(counts.items()):
        print(f"{group:20}" + "".join(f"{figure:14.0f}" for figure in figures))
    print(f"{false_good} wrong poses are called good. Open3D takes {np.median(speeds):.1f}x as long, at the median.")
