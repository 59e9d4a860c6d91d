"""Whatever numbers and links a scenario holds, the checks answer with problems, and never fail."""

import os

import numpy as np
import pytest

from energy_cli.checks import check_scenario
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.scenario.parameters import EXTRA_FLOWS, PARAMETERS
from tests.builders import make_scenario, unit

ODD = [-1e17, -2, 0, 0, 1e-300, 1e-8, 0.5, 0.5, 1, 1, 3, 1e8, 1e17, 1e308, np.inf]


def odd_scenario(seed):
    rng = np.random.default_rng(seed)
    sizes = {"year": rng.integers(1, 4), "t": rng.integers(1, 4)}

    def some(count, of_subprocess):
        chosen = [p for p in PARAMETERS.values() if ("subprocess" in p.dims) == of_subprocess]
        values = {}
        for p in rng.choice(chosen, count):
            options = [v for v in ODD if p.range.holds(v) and (v < 1e18 or p.range.unlimited)]
            options = [*ODD, -1, np.nan] if rng.random() < 0.03 else options
            dims = p.widest_dims if rng.random() < 0.5 else p.dims
            drawn = rng.choice(options, [sizes[d] for d in dims if d in sizes])
            values[p.name] = (
                {str(rng.choice(["a", "c"])): drawn} if p.name in EXTRA_FLOWS else drawn
            )
        return values

    made = {}
    for number in range(rng.integers(1, 6)):
        store = rng.random() < 0.2
        given = {"c_rate": 1} if store else {"min_eout": rng.choice([0, 1e4])}
        given |= {"two_way": True} if rng.random() < 0.1 and not store else {}
        ends = map(str, rng.choice(["Dummy", "a", "b"], 2))
        made[f"s{number}"] = unit(*ends, store, **given | some(2, True))
    periods = {"period": list("xxy"[-sizes["t"] :])} if rng.random() < 0.2 < sizes["t"] - 1 else {}
    years = range(2030, 2030 + sizes["year"])
    return make_scenario(made, years, sizes["t"], **some(1, False) | periods)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(int(os.environ.get("ENERGY_RANDOM_MODELS", 30))))
def test_odd_scenarios_give_readable_problems(seed):
    scenario = odd_scenario(seed)
    problems = check_scenario(scenario)
    if all(problem.severity != "error" for problem in problems):
        problems += find_conflicts(scenario)
    for problem in problems:
        assert problem.cell
        assert problem.remedy
        assert " nan" not in str(problem)
