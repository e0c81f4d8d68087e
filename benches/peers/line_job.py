"""opt1d beside POT's partial_wasserstein_1d, on the workloads that Bai et al. time."""

import json
import math
from functools import partial

import ot
from harness import Array, Setup, load_table, seconds
from timing_figure import draw

WORKLOADS = [("uniform", 20), ("uniform", 100), ("mixture", 2), ("mixture", 10)]
SIZES = [500, 1000, 2000, 5000, 10000, 20000]
SOLVERS = ["layers", "primal-dual", "POT"]


def race(setup: Setup, name: str, sets: list[Array], penalty: float) -> list[float]:
    """The seconds of each solver. POT takes no penalty, so it is told how many pairs sopt matched."""
    command = ["opt1d", *setup.save(sets), "--lambda", penalty, "--print", "summary"]
    summary = json.loads(setup.run(*command))
    peer = partial(ot.partial.partial_wasserstein_1d, sets[0][:, 0], sets[1][:, 0], int(summary["matched_mass"]), p=2)
    costs: list[float] = []
    times = [seconds(setup.run, *command, "--solver", solver) for solver in SOLVERS[:2]]
    times.append(seconds(lambda: costs.append(float(peer()[2].sum()))))
    agrees = math.isclose(costs[0], summary["transport_cost"], rel_tol=1e-6)
    cells = " ".join(f"{1e3 * time:12.2f}" for time in times)
    print(f"{name:22} {len(sets[0]):6} {cells} {times[2] / times[0]:11.2f}  {agrees}", flush=True)
    return times


def compare(setup: Setup) -> None:
    print(
        f"{'workload':22} {'n':>6} {'layers ms':>12} {'prim-dual ms':>12} {'POT ms':>12} {'POT/layers':>11}  same cost"
    )
    if setup.files:
        race(setup, "your files", [load_table(path) for path in setup.files], setup.penalty)
        return
    race(setup, "tiny, lambda 10", setup.generate(), 10)
    panels = {}
    for kind, penalty in WORKLOADS:
        name = f"{kind}, lambda {penalty}"
        panels[name] = [race(setup, name, setup.generate(kind, "-n", n, "-m", n + 1000), penalty) for n in SIZES]
    if setup.figure:
        setup.figure.write_text(draw(panels, SIZES, SOLVERS))
