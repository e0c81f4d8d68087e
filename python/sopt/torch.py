"""The sliced partial cost as a loss for PyTorch."""

from typing import Any

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor
from torch.autograd.function import once_differentiable

from . import _arguments as check
from . import _native, _terms
from ._arguments import Doubles
from ._terms import Penalty, Terms

__all__ = ["sliced_cost"]

# The directions of one call take this many numbers at most.
MOST_COMPONENTS = 2**28


class _LineCosts(torch.autograd.Function):
    """The cost along each line, from projections of the shapes (lines, n) and (lines, m)."""

    @staticmethod
    def forward(
        context: Any, x: Tensor, y: Tensor, weights: tuple[Doubles | None, Doubles | None], terms: Terms, threads: int
    ) -> Tensor:
        first, second = (positions.detach().cpu().contiguous().numpy() for positions in (x, y))
        costs, slopes = _native.slopes((first, second, *weights, terms, threads), any(context.needs_input_grad))
        sides = zip(slopes or (), (x, y), context.needs_input_grad, strict=False)
        context.save_for_backward(
            *(
                torch.from_numpy(values).view(like.shape).to(like.device) if wanted else None
                for values, like, wanted in sides
            )
        )
        return torch.from_numpy(costs).to(x.dtype).to(x.device)

    @staticmethod
    @once_differentiable
    def backward(context: Any, pull: Tensor) -> tuple[Tensor | None, ...]:
        x, y = (None if slopes is None else slopes * pull[:, None] for slopes in context.saved_tensors)
        return x, y, None, None, None


def _array(values: ArrayLike | Tensor | None, name: str) -> ArrayLike | None:
    if not isinstance(values, Tensor):
        return values
    if values.requires_grad and torch.is_grad_enabled():
        raise ValueError(f"the cost has no gradient by {name}; detach them")
    return values.detach().cpu().double().numpy()


def _weights(values: ArrayLike | Tensor | None, name: str, batch: int, count: int) -> list[Doubles | None]:
    """One entry for all problems, or one for each."""
    array = _array(values, name)
    if array is None or check.numeric(array, name).shape != (batch, count):
        return [check.weights(array, name, count)]
    return [check.weights(row, name, count) for row in np.asarray(array)]


def _check_sets(source: Tensor, target: Tensor) -> int:
    """The size of the batch, which is 1 if there is none."""
    for name, points in (("source", source), ("target", target)):
        if not isinstance(points, Tensor) or not points.is_floating_point():
            raise ValueError(
                f"{name} must be a tensor of floats, not {getattr(points, 'dtype', type(points).__name__)}"
            )
        if points.ndim not in (2, 3) or points.numel() == 0:
            raise ValueError(
                f"{name} has the shape {tuple(points.shape)}, but must be (n, d) or (batch, n, d), and not empty"
            )
    batches = {len(points) for points in (source, target) if points.ndim == 3}
    if source.shape[-1] != target.shape[-1] or len(batches - {1}) > 1:
        raise ValueError(
            f"the shapes {tuple(source.shape)} and {tuple(target.shape)} differ in their dimension or batch"
        )
    if source.device != target.device:
        raise ValueError(f"the source is on {source.device}, but the target on {target.device}; move one")
    return max(batches, default=1)


def sliced_cost(
    source: Tensor,
    target: Tensor,
    *,
    penalty: Penalty = None,
    reach: float | None = None,
    mass: float | None = None,
    share: float | None = None,
    power: float = 2,
    normalize: bool = False,
    source_weights: ArrayLike | Tensor | None = None,
    target_weights: ArrayLike | Tensor | None = None,
    slices: int | None = None,
    directions: ArrayLike | Tensor | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Tensor:
    """The cost of `sopt.sliced`, differentiable once in both sets, on their device and in their precision.

    Sets of the shapes (n, d) and (m, d) give a scalar. With (batch, n, d) on either side or both, the result has the
    shape (batch,), and weights may too have a row for each problem. Without `seed`, PyTorch's generator draws new
    directions at every call. The projections are made on the device, and solved on the processor.

    >>> x = torch.tensor([[0.0, 0.0], [50.0, 50.0]], requires_grad=True)
    >>> sliced_cost(x, torch.tensor([[1.0, 2.0]]), share=1, directions=torch.eye(2)).backward()
    >>> x.grad.tolist()
    [[-1.0, -2.0], [0.0, 0.0]]
    """
    terms, batch = _terms.terms(penalty, reach, mass, share, power, normalize), _check_sets(source, target)
    a = _weights(source_weights, "source_weights", batch, source.shape[-2])
    b = _weights(target_weights, "target_weights", batch, target.shape[-2])
    terms.warn_of_bare_share((source.shape[-2], target.shape[-2]), (a[0], b[0]))
    if seed is None:
        seed = 0 if directions is not None else int(torch.randint(2**62, (), device="cpu"))
    aim, dimension, count = (
        _terms.slices(slices, _array(directions, "directions"), seed),
        source.shape[-1],
        check.threads(threads),
    )
    if aim.given is not None and aim.given.shape[1] != dimension:
        raise ValueError(f"directions has {aim.given.shape[1]} columns, but the points have {dimension}")
    check.whole(aim.total, "in this dimension, the number of slices", 1, max(1, MOST_COMPONENTS // dimension))

    # Half precision would tie most projections.
    own = torch.promote_types(source.dtype, target.dtype)
    working = torch.promote_types(own, torch.float32)
    vectors = (
        torch.from_numpy(_native.directions(aim, dimension, count)).view(-1, dimension).to(working).to(source.device)
    )
    with torch.autocast(source.device.type, enabled=False):
        x, y = ((vectors @ points.to(working).mT).expand(batch, -1, -1) for points in (source, target))
    parts = max(len(a), len(b))
    lines = (
        zip(x.flatten(0, 1).chunk(parts), y.flatten(0, 1).chunk(parts), strict=True)
        if parts > 1
        else [(x.flatten(0, 1), y.flatten(0, 1))]
    )
    costs = [
        _LineCosts.apply(first, second, (a[part % len(a)], b[part % len(b)]), terms, count)
        for part, (first, second) in enumerate(lines)
    ]
    means = torch.cat(costs).view(batch, -1).mean(dim=1).to(own)
    return means if 3 in (source.ndim, target.ndim) else means[0]
