"""Rigid registration beside Open3D's FPFH features, RANSAC and point-to-plane ICP."""

import io
import time
from typing import Any

import numpy as np
import open3d
from harness import Array, Setup

SEEDS = range(5)
# Open3D needs a voxel size. This share of the target's radius suits whole objects and range scans.
VOXEL_SHARE = 0.06
registration = open3d.pipelines.registration


def spread(points: Array) -> float:
    """The median distance from the median point, which clutter hardly moves."""
    return float(np.median(np.linalg.norm(points - np.median(points, axis=0), axis=1)))


class Described:
    """A cloud as Open3D's global registration wants it."""

    def __init__(self, points: Array, voxel: float) -> None:
        neighbourhood = open3d.geometry.KDTreeSearchParamHybrid
        self.voxel, self.cloud = voxel, open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points))
        self.thinned = self.cloud.voxel_down_sample(voxel)
        self.thinned.estimate_normals(neighbourhood(radius=2 * voxel, max_nn=30))
        self.thinned.orient_normals_towards_camera_location(self.thinned.get_center())
        self.features = registration.compute_fpfh_feature(self.thinned, neighbourhood(5 * voxel, 100))

    def laid_on(self, target: "Described") -> Any:
        coarse = registration.registration_ransac_based_on_feature_matching(
            self.thinned,
            target.thinned,
            self.features,
            target.features,
            mutual_filter=True,
            max_correspondence_distance=1.5 * self.voxel,
            checkers=[
                registration.CorrespondenceCheckerBasedOnEdgeLength(),
                registration.CorrespondenceCheckerBasedOnDistance(1.5 * self.voxel),
            ],
        )
        if not target.cloud.has_normals():
            target.cloud.estimate_normals()
        to_plane = registration.TransformationEstimationPointToPlane()
        return registration.registration_icp(self.cloud, target.cloud, self.voxel / 2, coarse.transformation, to_plane)


def by_open3d(sets: list[Array]) -> Array:
    source, target = (Described(points, VOXEL_SHARE * spread(sets[1])) for points in sets)
    return np.array(source.laid_on(target).transformation)


def moved(matrix: Array, points: Array) -> Array:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def race(setup: Setup, name: str, sets: list[Array], truth: Array | None) -> None:
    """Without a truth, the error columns show how far the two answers lie apart."""
    files = setup.save(sets)
    start = time.perf_counter()
    ours = np.loadtxt(io.BytesIO(setup.run("register", *files, "--model", "rigid")))
    middle = time.perf_counter()
    theirs = by_open3d(sets)
    our_time, their_time = middle - start, time.perf_counter() - middle
    wanted = [moved(matrix, sets[0]) for matrix in ([theirs, ours] if truth is None else [truth, truth])]
    gaps = [moved(found, sets[0]) - right for found, right in zip([ours, theirs], wanted, strict=True)]
    errors = " ".join(f"{np.median(np.linalg.norm(gap, axis=1)) / spread(sets[1]):12.3%}" for gap in gaps)
    print(
        f"{name:16} {1e3 * our_time:8.0f} {1e3 * their_time:10.0f} {their_time / our_time:12.1f} {errors}", flush=True
    )


def compare(setup: Setup) -> None:
    open3d.utility.set_verbosity_level(open3d.utility.VerbosityLevel.Error)
    print(f"{'case':16} {'sopt ms':>8} {'Open3D ms':>10} {'Open3D/sopt':>12} {'sopt error':>12} {'Open3D error':>12}")
    matrix = setup.scratch / "matrix.txt"
    if setup.files:
        race(setup, "your files", [setup.read(path) for path in setup.files], None)
        return
    for seed in SEEDS:
        source, target = setup.generate("cloud", "--max-angle", 180, "--seed", seed, "--truth", matrix)
        truth = np.loadtxt(matrix)
        # Open3D's features need a known scale, so it is taken out of the problem for both.
        scale = np.cbrt(np.linalg.det(truth[:3, :3]))
        truth[:3, :3] /= scale
        race(setup, f"whole, seed {seed}", [scale * source, target], truth)
