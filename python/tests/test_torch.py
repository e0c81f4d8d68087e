"""The loss for PyTorch, against the library and against finite differences."""

import os
import signal

import numpy as np
import pytest
import torch

import sopt
from sopt import _team
from sopt.torch import sliced_cost

AMOUNTS = [
    {"penalty": 0.4},
    {"penalty": (0.1, 2), "power": 1.5},
    {"reach": 1, "power": 3},
    {"mass": 4.5},
    {"share": 0.7, "normalize": True},
    {"share": 0.8, "source_weights": np.linspace(0.5, 2, 9)},
]


@pytest.mark.parametrize("amount", AMOUNTS)
def test_cost_and_gradients(rng, amount):
    x, y = (torch.tensor(rng.normal(size=(n, 5)), requires_grad=True) for n in (9, 12))
    keywords, arrays = {**amount, "slices": 6, "seed": 1}, (x.detach().numpy(), y.detach().numpy())
    cost = sliced_cost(x, y, **keywords)
    assert cost.item() == pytest.approx(sopt.sliced(*arrays, **keywords).cost, rel=1e-12)
    assert np.allclose(torch.autograd.grad(cost, x)[0], sopt.gradient(*arrays, **keywords), atol=1e-12)
    assert torch.autograd.gradcheck(lambda x, y: sliced_cost(x, y, **keywords), (x, y))


def test_a_batch_is_its_problems_one_by_one(rng):
    x, y, weights = (torch.tensor(rng.random(shape)) for shape in [(3, 7, 2), (8, 2), (3, 7)])
    for given in (None, weights[0], weights):

        def cost(x, y, given=given):
            return sliced_cost(x, y, share=0.8, source_weights=given, slices=4, seed=2)

        rows = [None] * 3 if given is None else given.expand(3, 7)
        assert torch.allclose(cost(x, y), torch.stack([cost(x[k], y, rows[k]) for k in range(3)]))
        assert torch.autograd.gradcheck(cost, (x.clone().requires_grad_(), y.clone().requires_grad_()))


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16, torch.float32, torch.float64])
def test_the_precision_is_the_tensors_own(dtype):
    x = torch.linspace(0, 1, 40, dtype=dtype).view(20, 2).requires_grad_()
    with torch.autocast("cpu"):
        cost = sliced_cost(x, x.detach() + 1, share=1, normalize=True, directions=torch.eye(2))
    cost.backward()
    assert cost.dtype == x.grad.dtype == dtype and cost.item() == pytest.approx(1, rel=0.01)


def test_directions_come_from_the_generator_of_pytorch():
    x, y = torch.eye(4), torch.ones(3, 4)
    draws = []
    for _ in range(2):
        torch.manual_seed(0)
        draws.append([sliced_cost(x, y, share=1, slices=2).item() for _ in range(2)])
    assert draws[0] == draws[1] and draws[0][0] != draws[0][1]


def test_bad_tensors_are_refused():
    x = torch.ones(4, 3)
    for first, second, keywords, cause in [
        (x.numpy(), x, {}, "tensor of floats"),
        (x.long(), x, {}, "tensor of floats"),
        (x, x[0], {}, "shape"),
        (x, x.T, {}, "differ"),
        (x.expand(2, 4, 3), x.expand(3, 4, 3), {}, "differ"),
        (x * torch.nan, x, {}, "source holds NaN"),
        (x, x, {"source_weights": torch.ones(4, requires_grad=True)}, "detach"),
        (x, x, {"directions": torch.eye(2)}, "columns"),
    ]:
        with pytest.raises(ValueError, match=cause):
            sliced_cost(first, second, share=1, **keywords)


def step(x, y, **keywords):
    cost = sliced_cost(x, y, share=0.9, slices=40, seed=1, **keywords)
    return [cost.tolist(), *(side.tolist() for side in torch.autograd.grad(cost.sum(), (x, y)))]


@pytest.mark.parametrize("dimension", [3, 130])
def test_any_threads_give_the_same_bits(rng, monkeypatch, dimension):
    x, y = (torch.tensor(rng.normal(size=(*shape, dimension)), requires_grad=True) for shape in [(2, 600), (700,)])
    weights = rng.random((2, 600))
    want = step(x, y, source_weights=weights)
    arrays = x[1].detach().numpy(), y.detach().numpy()
    assert np.allclose(want[1][1], sopt.gradient(*arrays, source_weights=weights[1], share=0.9, slices=40, seed=1))
    assert step(x, y, source_weights=weights, threads=1) == want
    monkeypatch.setattr(_team, "exists", lambda: False)
    assert step(x, y, source_weights=weights) == want


@pytest.mark.skipif(not _team.exists(), reason="needs PyTorch with OpenMP")
@pytest.mark.parametrize("threads", [1, 2, 3])
def test_the_threads_of_pytorch_run_each_task_once_and_pass_on_ctrl_c(threads):
    done = []
    tasks = [lambda number=number: done.append(number) for number in range(50)]
    _team.share(tasks, threads)
    assert sorted(done) == list(range(50))
    with pytest.raises(KeyboardInterrupt):
        _team.share([*tasks, lambda: signal.default_int_handler(signal.SIGINT, None), *tasks], threads)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_does_not_wait_for_the_threads_of_its_parent(rng):
    x, y = (torch.tensor(rng.normal(size=(30, 2)), requires_grad=True) for _ in range(2))
    want = step(x, y)
    if not (child := os.fork()):
        signal.alarm(60)
        try:
            # As a data loader does. PyTorch's own operations may hang otherwise.
            torch.set_num_threads(1)
            os._exit(step(x, y, threads=2) != want)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
