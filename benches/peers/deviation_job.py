"""A million points against a million triangles, beside Open3D's distance queries."""

import io

import numpy as np
import open3d
from harness import Array, Setup, seconds

POINTS = 1_000_000


def by_open3d(mesh: object, points: Array, is_signed: bool) -> Array:
    scene = open3d.t.geometry.RaycastingScene()
    scene.add_triangles(mesh)
    query = scene.compute_signed_distance if is_signed else scene.compute_distance
    return np.asarray(query(open3d.core.Tensor(points.astype(np.float32))).numpy(), np.float64)


def compare(setup: Setup) -> None:
    model = open3d.geometry.TriangleMesh.create_torus(1, 0.4, 1000, 500)
    scan = np.asarray(model.sample_points_uniformly(POINTS).points)
    random = np.random.default_rng(0)
    scan = random.permutation(scan) + random.normal(0, 0.002, scan.shape)
    files = setup.scratch / "scan.npy", setup.scratch / "model.ply"
    np.save(files[0], scan)
    open3d.io.write_triangle_mesh(str(files[1]), model)
    command = ["register", *files, "--method", "none", "--print", "deviation"]
    ours, mesh = seconds(setup.run, *command), open3d.t.geometry.TriangleMesh.from_legacy(model)
    signed, unsigned = (seconds(by_open3d, mesh, scan, is_signed) for is_signed in (True, False))
    found = np.loadtxt(io.BytesIO(setup.run(*command)), delimiter=",", skiprows=1, usecols=1)
    gap = np.quantile(abs(found - by_open3d(mesh, scan, True)), 0.999)
    print(f"sopt {ours:.2f} s; Open3D {signed / ours:.2f}x as long signed, {unsigned / ours:.2f}x unsigned")
    print(f"99.9% of the distances agree within {gap:.1e}")
