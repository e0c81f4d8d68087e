"""The sliced partial distance, in any dimension."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _native, _terms
from ._arguments import Doubles, Reals
from ._terms import Penalty, Slices, Terms

# Two million pairs take about a gigabyte.
MOST_SETS = 2000
# So many rows of a set tell whether a column drowns another.
TELLING_ROWS = 256


@dataclass(frozen=True)
class Estimate:
    """The mean cost of the slices, and its root. `standard_error` is of the cost, and None for given directions."""

    cost: float
    distance: float
    standard_error: float | None
    matched_mass: float
    p_value: float | None
    slices: int
    dimension: int


@dataclass
class _Problem:
    sets: list[Reals]
    weights: list[Doubles | None]
    terms: Terms
    slices: Slices
    threads: int

    @classmethod
    def of_two(
        cls,
        sets: tuple[ArrayLike, ArrayLike],
        weights: tuple[ArrayLike | None, ArrayLike | None],
        terms: Terms,
        slices: Slices,
        standardize: bool,
        threads: int | None,
    ) -> "_Problem":
        x, y = check.points(sets[0], "source"), check.points(sets[1], "target")
        a, b = check.weights(weights[0], "source_weights", len(x)), check.weights(weights[1], "target_weights", len(y))
        return cls([x, y], [a, b], terms, slices, check.threads(threads)).prepared(standardize)

    def prepared(self, standardize: bool) -> "_Problem":
        widths = sorted({points.shape[1] for points in self.sets})
        if len(widths) > 1:
            raise ValueError(f"the sets have {widths[0]} and {widths[1]} columns; give all the same, one point a row")
        self.terms.warn_of_bare_share([len(points) for points in self.sets], self.weights)
        if standardize:
            self.sets = [points.reshape(-1, widths[0]) for points in _native.standardized(self.sets, self.threads)]
        return self

    def solve(self, output: str, count: int = 0) -> tuple[Estimate, list[Doubles]]:
        figures, arrays = _native.solve(self.sets, self.weights, self.terms, self.slices, (output, count), self.threads)
        if axes := _native.lopsided([points[:: -(-len(points) // TELLING_ROWS)].copy() for points in self.sets[:2]]):
            check.warn(
                f"column {axes[0]} varies a hundred times as widely as column {axes[1]} or more, and drowns it; "
                "if their units differ, give standardize=True"
            )
        return Estimate(*figures, self.slices.total, self.sets[0].shape[1]), arrays


def sliced(
    source: ArrayLike,
    target: ArrayLike,
    *,
    penalty: Penalty = None,
    reach: float | None = None,
    mass: float | None = None,
    share: float | None = None,
    power: float = 2,
    normalize: bool = False,
    standardize: bool = False,
    source_weights: ArrayLike | None = None,
    target_weights: ArrayLike | None = None,
    slices: int | None = None,
    directions: ArrayLike | None = None,
    permutations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Estimate:
    """The sliced partial cost between points of the shapes (n, d) and (m, d) (Bai et al., CVPR 2023).

    Both sets are projected on many directions, the problem of `opt1d` is solved along each, with the same keywords, and
    the costs are averaged. There are `slices` directions, by default 128, spread evenly at random from `seed`; or the
    rows of `directions`, of the shape (slices, d). `standardize` divides each column by its pooled interquartile range.

    >>> square = [[0, 0], [1, 0], [0, 1], [1, 1]]
    >>> sliced([*square, [90, 70]], square, penalty=0.5).cost
    0.5
    """
    terms, aim = _terms.terms(penalty, reach, mass, share, power, normalize), _terms.slices(slices, directions, seed)
    problem = _Problem.of_two((source, target), (source_weights, target_weights), terms, aim, standardize, threads)
    count = _terms.permutations(permutations, problem.weights)
    return (problem.solve("estimate") if count is None else problem.solve("test", count))[0]


def scores(
    source: ArrayLike,
    target: ArrayLike,
    *,
    penalty: Penalty = None,
    reach: float | None = None,
    mass: float | None = None,
    share: float | None = None,
    power: float = 2,
    normalize: bool = False,
    standardize: bool = False,
    source_weights: ArrayLike | None = None,
    target_weights: ArrayLike | None = None,
    slices: int | None = None,
    directions: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> tuple[Doubles, Doubles]:
    """The mean share of each point that `sliced` leaves unmatched: outlier scores of the shapes (n,) and (m,).

    >>> square = [[0, 0], [1, 0], [0, 1], [1, 1]]
    >>> scores([*square, [90, 70]], square, penalty=0.5)[0].tolist()
    [0.0, 0.0, 0.0, 0.0, 1.0]
    """
    terms, aim = _terms.terms(penalty, reach, mass, share, power, normalize), _terms.slices(slices, directions, seed)
    problem = _Problem.of_two((source, target), (source_weights, target_weights), terms, aim, standardize, threads)
    of_source, of_target = problem.solve("scores")[1]
    return of_source, of_target


def gradient(
    source: ArrayLike,
    target: ArrayLike,
    *,
    penalty: Penalty = None,
    reach: float | None = None,
    mass: float | None = None,
    share: float | None = None,
    power: float = 2,
    normalize: bool = False,
    standardize: bool = False,
    source_weights: ArrayLike | None = None,
    target_weights: ArrayLike | None = None,
    slices: int | None = None,
    directions: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Doubles:
    """The gradient of the cost of `sliced` by the source's coordinates, shaped like the source.

    With `standardize`, it is by the coordinates once they are divided.

    >>> gradient([[0, 0], [50, 50]], [[1, 2]], share=1, directions=[[1, 0], [0, 1]]).tolist()
    [[-1.0, -2.0], [0.0, 0.0]]
    """
    terms, aim = _terms.terms(penalty, reach, mass, share, power, normalize), _terms.slices(slices, directions, seed)
    problem = _Problem.of_two((source, target), (source_weights, target_weights), terms, aim, standardize, threads)
    return problem.solve("gradient")[1][0].reshape(np.shape(source))


def sliced_curve(
    source: ArrayLike,
    target: ArrayLike,
    *,
    steps: int = 100,
    power: float = 2,
    normalize: bool = False,
    standardize: bool = False,
    source_weights: ArrayLike | None = None,
    target_weights: ArrayLike | None = None,
    slices: int | None = None,
    directions: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> tuple[Doubles, Doubles]:
    """Even masses from 0 to the lighter set's, and the cost of `sliced` at each; both of the shape (steps + 1,).

    The cost leaps where the clean points run out.

    >>> sliced_curve([[0, 0], [9, 9]], [[1, 1], [1, 1]], steps=2, directions=[[1, 0]])[1].tolist()
    [0.0, 1.0, 65.0]
    """
    terms, aim = _terms.terms(None, None, None, 1, power, normalize), _terms.slices(slices, directions, seed)
    problem = _Problem.of_two((source, target), (source_weights, target_weights), terms, aim, standardize, threads)
    masses, costs = problem.solve("curve", check.whole(steps, "steps", 1, 10**5))[1]
    return masses, costs


def pairwise(
    sets: Iterable[ArrayLike],
    *,
    penalty: Penalty = None,
    reach: float | None = None,
    mass: float | None = None,
    share: float | None = None,
    power: float = 2,
    normalize: bool = False,
    standardize: bool = False,
    weights: Sequence[ArrayLike | None] | None = None,
    slices: int | None = None,
    directions: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Doubles:
    """The distance of `sliced` between every two of k sets, of the shape (k, k), with a row for each as the source.

    There are 2 to 2,000 sets, of the shapes (n, d) for any n, each sorted once a slice. `weights` has an array or None
    for each. The costs are the distances to the `power`.

    >>> pairwise([[0.0], [3.0], [5.0]], share=1).tolist()
    [[0.0, 3.0, 5.0], [3.0, 0.0, 2.0], [5.0, 2.0, 0.0]]
    """
    terms, aim = _terms.terms(penalty, reach, mass, share, power, normalize), _terms.slices(slices, directions, seed)
    arrays = [
        check.points(points, f"set {index}") for index, points in enumerate(check.items(sets, "sets", 2, MOST_SETS))
    ]
    count = len(arrays)
    given = [None] * count if weights is None else check.items(weights, "weights", count, count)
    listed = [check.weights(given[index], f"weights[{index}]", len(arrays[index])) for index in range(count)]
    problem = _Problem(arrays, listed, terms, aim, check.threads(threads)).prepared(standardize)
    return problem.solve("pairwise")[1][1].reshape(count, count)
