"""The Python package, which must be installed: a plan beside POT's, and the loss beside a balanced one in PyTorch."""

from functools import partial

import numpy as np
import ot
import torch
from harness import Setup, seconds

import sopt
from sopt.torch import sliced_cost

SLICES = 128


def balanced(x: torch.Tensor, y: torch.Tensor) -> torch.Tensor:
    directions = torch.nn.functional.normalize(torch.randn(SLICES, x.shape[1]), dim=1)
    return ((directions @ x.T).sort(1)[0] - (directions @ y.T).sort(1)[0]).square().mean()


def step(is_ours: bool, x: torch.Tensor, y: torch.Tensor) -> None:
    torch.autograd.grad(sliced_cost(x, y, penalty=0.05, slices=SLICES) if is_ours else balanced(x, y), x)


def compare(_: Setup) -> None:
    random = np.random.default_rng(0)
    print(f"{'case':32} {'sopt ms':>9} {'peer ms':>9} {'peer/sopt':>9}")
    for n, m in (8, 16), (500, 1500), (20000, 21000):
        x, y = random.uniform(-20, 20, n), random.uniform(-40, 40, m)
        plan = partial(sopt.opt1d, x, y, penalty=20)
        ours, theirs = seconds(plan), seconds(partial(ot.partial.partial_wasserstein_1d, x, y, len(plan().source), p=2))
        print(f"{f'a plan for {n} points':32} {1e3 * ours:9.3f} {1e3 * theirs:9.3f} {theirs / ours:9.1f}")
    for shape in (512, 128), (10000, 3), (4096, 512):
        sets = torch.randn(shape, requires_grad=True), torch.randn(shape) + 0.3
        ours, theirs = seconds(step, True, *sets), seconds(step, False, *sets)
        print(f"{f'forward and backward, {shape}':32} {1e3 * ours:9.3f} {1e3 * theirs:9.3f} {theirs / ours:9.1f}")
