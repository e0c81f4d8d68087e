"""Living in another's process: imports, signals, threads, forks and clusters."""

import doctest
import importlib
import os
import pkgutil
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import sopt

ROOT = Path(__file__).parents[2]


def test_only_numpy_is_imported_and_not_for_the_command():
    script = (
        "import sopt, sys; a = set(sys.modules); sopt.opt1d; print('numpy' in a, {'scipy', 'torch'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False set()\n"


def test_every_example_in_a_docstring_runs():
    modules = [importlib.import_module(f"sopt.{module.name}") for module in pkgutil.iter_modules(sopt.__path__)]
    public = {name: getattr(sopt, name) for name in sopt.__all__}
    assert not sum(doctest.testmod(module, extraglobs=public).failed for module in [sopt, *modules])
    assert all(">>>" in item.__doc__ for name, item in public.items() if name.islower())


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_every_example_in_the_manual_runs(page, tmp_path):
    blocks = re.findall("```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        (tmp_path / "example.py").write_text(block, encoding="utf-8")
        subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)


def test_other_threads_run_and_an_interrupt_stops_a_long_call(rng, request):
    # A background job starts with the signal ignored, and Python then sets no handler.
    request.addfinalizer(
        partial(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
    )
    x = rng.normal(size=(5000, 5))
    # The timer can fire only if the lock is released, and the call would take hours.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        sopt.sliced(x, x + 1, share=0.9, slices=10**7)
    assert sopt.sliced(x, x, share=0.9).cost == 0


def test_any_threads_give_the_same_bits(rng):
    x, y = rng.normal(size=(2, 3000, 3))

    def costs(threads):
        return sopt.sliced(x, y, share=0.9, slices=8, threads=threads), sopt.opt1d(x[:9, 0], y[:9, 0], share=1).cost

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(costs, [1, 2, 3, None] * 4))) == 1


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_gets_threads_of_its_own(rng):
    x, y = rng.normal(size=(2, 9000, 3))

    def costs():
        return [sopt.sliced(x, y, penalty=1, slices=8).cost, sopt.opt1d(x[:9, 0], y[:9, 0], penalty=1).cost]

    want = costs()
    if not (child := os.fork()):
        signal.alarm(60)
        try:
            os._exit(costs() != want)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


def test_a_dask_cluster_gives_the_results_of_one_process(rng):
    from distributed import Client

    samples, distance = list(rng.normal(size=(4, 100, 3))), partial(sopt.sliced, rng.normal(size=(90, 3)), share=0.9)
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        assert client.gather(client.map(distance, samples)) == list(map(distance, samples))
