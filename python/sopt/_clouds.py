"""Aligning point clouds, joining many, and measuring one against another."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as check
from . import _native
from ._arguments import Doubles, Reals

Model = Literal["similarity", "rigid", "upright", "translation"]
Up = Literal["x", "y", "z"]
Singles = NDArray[np.float32] | None
Shape = tuple[Reals, NDArray[np.uint32] | None, Singles, Singles, Singles]
MOST_SCANS = 500


@dataclass(frozen=True, eq=False, repr=False)
class Cloud:
    """Points of the shape (n, 2) or (n, 3), with what else is known of them.

    `faces`, of the shape (k, 3), holds each triangle's corners, and makes it a surface. `colours` (n, 3) and
    `intensities` (n,), on any scale, settle what geometry leaves open. `normals` (n, 3) give a deviation its sign.
    """

    points: ArrayLike
    faces: ArrayLike | None = None
    colours: ArrayLike | None = None
    intensities: ArrayLike | None = None
    normals: ArrayLike | None = None

    def __repr__(self) -> str:
        shapes = (f"{name}={np.shape(value)}" for name, value in vars(self).items() if value is not None)
        return f"Cloud({', '.join(shapes)})"


def _moved(matrix: Doubles, points: ArrayLike) -> Doubles:
    array, dimension = check.numeric(points, "points"), len(matrix) - 1
    if array.shape[-1:] != (dimension,):
        raise ValueError(f"points has the shape {array.shape}, but the matrix is for (n, {dimension})")
    moved: Doubles = array @ matrix[:-1, :-1].T + matrix[:-1, -1]
    return moved


@dataclass(frozen=True, eq=False)
class Registration:
    """The transform that lays the source on the target. `matrix` is homogeneous, and acts on column vectors.

    `verdict` is "good", "ambiguous" or "poor". The overlaps are shares of area, and `rmse` is over the part that
    overlaps. `matches`, if asked for, holds each source inlier's row beside that of its nearest target point.
    """

    verdict: str
    scale: float
    rotation_degrees: float
    rmse: float
    source_overlap: float
    target_overlap: float
    centroid_shift: Doubles
    translation: Doubles = field(repr=False)
    matrix: Doubles = field(repr=False)
    matches: NDArray[np.intp] | None = field(repr=False)

    def apply(self, points: ArrayLike) -> Doubles:
        """The points, of the shape (n, d), moved."""
        return _moved(self.matrix, points)


@dataclass(frozen=True, eq=False)
class Placement:
    """Where a scan lies in the frame of the first. `matrix` is None if the verdict is "poor"."""

    verdict: str
    matrix: Doubles | None

    def apply(self, points: ArrayLike) -> Doubles:
        """The points, of the shape (n, d), moved."""
        if self.matrix is None:
            raise ValueError("this scan fits no other, so it has no place; leave it out")
        return _moved(self.matrix, points)


class Search(NamedTuple):
    model: str
    up: int
    seed: int
    method: str = "auto"
    init: list[float] | None = None
    inliers: int | None = None
    iterations: int = 1
    matches: bool = False


def _search(model: Model, up: Up, seed: int) -> Search:
    checked = check.choice(model, "model", ("similarity", "rigid", "upright", "translation"))
    return Search(checked, "xyz".index(check.choice(up, "up", ("x", "y", "z"))), check.seed(seed))


def _shape(cloud: ArrayLike | Cloud, name: str) -> Shape:
    cloud = cloud if isinstance(cloud, Cloud) else Cloud(cloud)
    points = check.points(cloud.points, name)

    def part(values: ArrayLike | None, what: str, shape: tuple[int, ...]) -> NDArray[Any] | None:
        if values is None:
            return None
        array = check.numeric(values, f"{name}'s {what}")
        if what == "faces":
            shape = (*array.shape[:1], 3)
            if array.dtype.kind not in "iu" or ((array < 0) | (array >= len(points))).any():
                raise ValueError(f"{name}'s faces must hold rows of its points, from 0 to {len(points) - 1}")
        if array.shape != shape:
            raise ValueError(f"{name}'s {what} have the shape {array.shape}, but must have {shape}")
        return check.contiguous(array, np.uint32 if what == "faces" else np.float32)

    triples = (len(points), 3)
    colours, normals = part(cloud.colours, "colours", triples), part(cloud.normals, "normals", triples)
    return points, part(cloud.faces, "faces", ()), colours, part(cloud.intensities, "intensities", triples[:1]), normals


def _entries(matrix: ArrayLike | None, name: str) -> list[float] | None:
    if matrix is None:
        return None
    array = check.numeric(matrix, name)
    if array.shape not in ((3, 3), (4, 4)):
        raise ValueError(f"{name} has the shape {array.shape}, but must be a 4x4 matrix, or 3x3 in 2-D")
    return [float(entry) for entry in array.flat]


def register(
    source: ArrayLike | Cloud,
    target: ArrayLike | Cloud,
    *,
    model: Model = "similarity",
    up: Up = "z",
    method: Literal["auto", "iterative", "icp", "none"] = "auto",
    init: ArrayLike | None = None,
    inliers: int | None = None,
    iterations: int = 3000,
    matches: bool = False,
    seed: int = 0,
    threads: int | None = None,
) -> Registration:
    """Finds T(x) = sRx + t that lays the source on the target: clouds of the shapes (n, d) and (m, d), in 2-D or 3-D.

    It needs no starting pose, unit or outlier count, and the clouds may overlap only in part. `model="rigid"` keeps the
    scale, and "upright" turns only about the axis `up`. `init` is a matrix to refine in place of the search. `inliers`
    is how many source points are clean, which only `method="iterative"` needs. A verdict other than "good" warns.

    >>> t = np.linspace(0, 7, 300)
    >>> spiral = np.c_[(1 + t * t) * np.cos(t), t * np.sin(t)]
    >>> found = register(spiral, 2 * spiral @ [[0, 1], [-1, 0]] + 5)
    >>> found.verdict, round(found.scale, 6), round(found.rotation_degrees, 6)
    ('good', 2.0, 90.0)
    """
    shapes = _shape(source, "source"), _shape(target, "target")
    search = _search(model, up, seed)._replace(
        method=check.choice(method, "method", ("auto", "iterative", "icp", "none")),
        init=_entries(init, "init"),
        inliers=None if inliers is None else check.whole(inliers, "inliers", 1, len(shapes[0][0])),
        iterations=check.whole(iterations, "iterations", 1, 10**6),
        matches=bool(matches),
    )
    (entries, shift), figures, verdict, lack, pairs = _native.register(*shapes, search, check.threads(threads))
    if verdict == "poor":
        check.warn(f'the fit is poor: {lack}; give a rough pose as init, or model="rigid" if the units agree')
    elif verdict == "ambiguous":
        check.warn("the pose is ambiguous: the shape is symmetric, or can slide along itself")
    matrix, rows = np.reshape(entries, (len(shift) + 1, -1)), None if pairs is None else pairs.reshape(-1, 2)
    return Registration(verdict, *figures, np.array(shift), matrix[:-1, -1].copy(), matrix, rows)


def deviation(
    source: ArrayLike | Cloud, target: ArrayLike | Cloud, matrix: ArrayLike | None = None, *, threads: int | None = None
) -> Doubles:
    """The distance from each of n source points, moved by `matrix`, to the target's surface, of the shape (n,).

    To a `Cloud` with faces it is exact, and positive outside. To any other it is the distance to the local surface, and
    has a sign only if the target has normals.

    >>> floor = Cloud([[0, 0, 0], [4, 0, 0], [0, 4, 0]], faces=[[0, 1, 2]])
    >>> deviation([[1, 1, 2], [1, 1, -0.5]], floor).tolist()
    [2.0, -0.5]
    """
    points = check.points(source.points if isinstance(source, Cloud) else source, "source")
    return _native.deviations(points, _shape(target, "target"), _entries(matrix, "matrix"), check.threads(threads))


def together(
    scans: Iterable[ArrayLike | Cloud],
    *,
    model: Model = "rigid",
    up: Up = "z",
    seed: int = 0,
    threads: int | None = None,
) -> list[Placement]:
    """Places 2 to 500 scans, of the shapes (n, 3) or all (n, 2), in any order and pose, in the frame of the first.

    A scan that fits no other is "poor", and warns.

    >>> t = np.linspace(0, 7, 600)
    >>> spiral = np.c_[(1 + t * t) * np.cos(t), t * np.sin(t)]
    >>> first, second = together([spiral, spiral + [3, 4]])
    >>> np.allclose(second.apply(spiral + [3, 4]), spiral)
    True
    """
    shapes = [_shape(scan, f"scan {index}") for index, scan in enumerate(check.items(scans, "scans", 2, MOST_SCANS))]
    size = shapes[0][0].shape[1] + 1
    placed = [
        Placement(verdict, None if entries is None else np.reshape(entries, (size, size)))
        for entries, verdict in _native.together(shapes, _search(model, up, seed), check.threads(threads))
    ]
    for verdict, meaning in (("poor", "fit no scan that is placed"), ("ambiguous", "fit as well at another pose")):
        if indices := [index for index, scan in enumerate(placed) if scan.verdict == verdict]:
            check.warn(f"the scans {indices} are {verdict}: they {meaning}")
    return placed
