"""The keywords that say how much is moved, and along which directions."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _arguments as check
from ._arguments import Doubles, Reals

Penalty = float | tuple[float, float] | None
# Probabilities that were rounded add up to less.
LEAST_COUNTED_MASS = 1.01


class Terms(NamedTuple):
    keyword: str
    first: float
    second: float
    power: float
    normalize: bool
    is_primal_dual: bool = False

    def warn_of_bare_share(self, counts: Sequence[int], weights: Sequence[Doubles | None]) -> None:
        if self.keyword == "mass" and 0 < self.first < 1 and not self.normalize:
            totals = (count if listed is None else listed.sum() for count, listed in zip(counts, weights, strict=True))
            if min(totals) >= LEAST_COUNTED_MASS:
                check.warn(f"mass={self.first} moves less than one unit; for that share, give share={self.first}")


def terms(
    penalty: Penalty, reach: float | None, mass: float | None, share: float | None, power: float, normalize: bool
) -> Terms:
    amounts = {"penalty": penalty, "reach": reach, "mass": mass, "share": share}
    given = [keyword for keyword, amount in amounts.items() if amount is not None]
    if len(given) != 1:
        raise ValueError(f"give exactly one of penalty, reach, mass and share, not {' and '.join(given) or 'none'}")
    keyword, most = given[0], 1 if share is not None else math.inf
    pair = penalty if isinstance(penalty, tuple | list) and len(penalty) == 2 else (amounts[keyword],) * 2
    first, second = check.number(pair[0], keyword, 0, most), check.number(pair[1], keyword, 0, most)
    return Terms(keyword, first, second, check.number(power, "power", 1, 1000), bool(normalize))


class Slices(NamedTuple):
    given: Reals | None
    total: int
    seed: int


def slices(count: int | None, directions: ArrayLike | None, seed: int) -> Slices:
    if directions is None:
        return Slices(None, check.whole(128 if count is None else count, "slices", 1, 10**7), check.seed(seed))
    if count is not None:
        raise ValueError("give slices or directions, not both")
    rows = check.points(directions, "directions")
    return Slices(rows, len(rows), check.seed(seed))


def permutations(count: int | None, weights: Sequence[Doubles | None]) -> int | None:
    if count is None:
        return None
    if any(listed is not None and listed.max() > 1 and not (listed % 1).any() for listed in weights):
        check.warn(
            "permutations deal out whole points with their weights; if those count observations, repeat the points"
        )
    return check.whole(count, "permutations", 1, 10**6)
