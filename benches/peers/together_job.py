"""Joining 10 and 100 scans of a generated landscape, and 10 beside Open3D's multiway registration."""

import io
import itertools
import time

import numpy as np
import open3d
from harness import Array, Setup
from register_job import VOXEL_SHARE, Described, moved, registration, spread
from scipy.spatial.transform import Rotation

POINTS = 20_000
# Scans are 1 wide, and lie this far apart on a grid.
STRIDE = 0.45
# Open3D keeps a pair if this share of its points overlaps.
LEAST_FITNESS = 0.3


def survey(rows: int, columns: int) -> tuple[list[Array], list[Array]]:
    """Scans in a random order and at random poses, and the matrices that take them to the frame of the first."""
    random = np.random.default_rng(0)
    lengths = np.exp(random.uniform(np.log(0.08), np.log(0.8), 60))
    waves = 2 * np.pi / lengths * np.exp(2j * np.pi * random.random(60))
    phases, scans, poses = 2 * np.pi * random.random(60), [], []
    for corner in random.permutation(list(itertools.product(range(rows), range(columns)))):
        ground = STRIDE * corner + random.random((POINTS, 2))
        heights = np.sin(ground @ np.array([waves.real, waves.imag]) + phases) @ (0.02 * lengths)
        pose, noise = np.eye(4), random.normal(0, 0.001, POINTS)
        pose[:3, :3], pose[:3, 3] = Rotation.random(rng=random).as_matrix(), random.normal(size=3)
        scans.append(moved(np.asarray(np.linalg.inv(pose), np.float64), np.c_[ground, heights + noise]))
        poses.append(pose)
    return scans, [np.linalg.inv(poses[0]) @ pose for pose in poses]


def by_open3d(scans: list[Array]) -> list[Array]:
    """Each scan is described once. With no order to go by, all pairs are tried, and the best start the graph."""
    voxel = VOXEL_SHARE * spread(scans[0])
    described, links = [Described(scan, voxel) for scan in scans], []
    for source, target in itertools.combinations(range(len(scans)), 2):
        found = described[source].laid_on(described[target])
        if found.fitness >= LEAST_FITNESS:
            links.append((found.fitness, source, target, np.array(found.transformation)))
    links.sort(key=lambda link: -link[0])
    poses, tree, graph = {0: np.eye(4)}, set(), registration.PoseGraph()
    while joins := [link for link in links if (link[1] in poses) != (link[2] in poses)]:
        _, source, target, matrix = joins[0]
        poses |= (
            {source: poses[target] @ matrix} if target in poses else {target: poses[source] @ np.linalg.inv(matrix)}
        )
        tree.add((source, target))
    graph.nodes.extend([registration.PoseGraphNode(poses.get(scan, np.eye(4))) for scan in range(len(scans))])
    for _, source, target, matrix in links:
        clouds = described[source].thinned, described[target].thinned
        weights = registration.get_information_matrix_from_point_clouds(*clouds, voxel, matrix)
        graph.edges.append(registration.PoseGraphEdge(source, target, matrix, weights, (source, target) not in tree))
    method = registration.GlobalOptimizationLevenbergMarquardt(), registration.GlobalOptimizationConvergenceCriteria()
    registration.global_optimization(graph, *method, registration.GlobalOptimizationOption(voxel, reference_node=0))
    return [np.array(node.pose) for node in graph.nodes]


def by_sopt(setup: Setup, scans: list[Array]) -> list[Array]:
    files = [setup.scratch / f"{index}.npy" for index in range(len(scans))]
    for path, scan in zip(files, scans, strict=True):
        np.save(path, scan)
    table = io.BytesIO(setup.run("register", "--together", *files))
    return list(np.genfromtxt(table, delimiter=",", skip_header=1, usecols=range(2, 18)).reshape(-1, 4, 4))


def compare(setup: Setup) -> None:
    open3d.utility.set_verbosity_level(open3d.utility.VerbosityLevel.Error)
    print(f"{'':6} {'scans':>5} {'seconds':>8} {'/ sopt on 10':>13} {'within 2%':>10} {'worst error':>12}")
    times = []
    for name, grid in ("sopt", (2, 5)), ("sopt", (10, 10)), ("Open3D", (2, 5)):
        (scans, truths), start = survey(*grid), time.perf_counter()
        found = by_sopt(setup, scans) if name == "sopt" else by_open3d(scans)
        times.append(time.perf_counter() - start)
        gaps = (moved(a, scan) - moved(b, scan) for a, b, scan in zip(found, truths, scans, strict=True))
        errors = np.array([np.median(np.linalg.norm(gap, axis=1)) for gap in gaps]) / spread(scans[0])
        figures = f"{times[-1]:8.2f} {times[-1] / times[0]:13.1f} {(errors < 0.02).sum():10} {errors.max():12.2%}"
        print(f"{name:6} {len(scans):5} {figures}", flush=True)
