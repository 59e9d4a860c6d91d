"""Many small systems solved as one, which is quicker than a run for each."""

import numpy as np

import energy_cli
from energy_cli.results.record import limits_of
from energy_cli.scenario.parameters import EXTRA_FLOWS, OUTSIDE
from energy_cli.scenario.variables import COSTS
from tests.builders import make_scenario, unit


def demand(*power, commodity="power", **parameters):
    """With dt = w = 1, it takes that power in each step."""
    return unit(commodity, OUTSIDE, min_eout=sum(power), output_profile=power, **parameters)


def source(cost=0, commodity="power", **parameters):
    return unit(OUTSIDE, commodity, opex_cost_energy=cost, **parameters)


def store(c_rate=1, **parameters):
    return unit("power", "power", True, c_rate=c_rate, **parameters)


def capex(cost):
    """With a lifetime of one year nothing is salvaged."""
    return {"capex_cost_power": cost, "technical_lifetime": 1}


def scenario_of(islands, **settings):
    """`islands` maps names to systems, which are kept apart by giving each its own commodities."""

    def own(island, commodity):
        return commodity if commodity == OUTSIDE else f"{island}/{commodity}"

    def apart(island, source, target, is_store, given):
        extras = {
            name: {own(island, commodity): factor for commodity, factor in given[name].items()}
            for name in given.keys() & EXTRA_FLOWS
        }
        return own(island, source), own(island, target), is_store, given | extras

    subprocesses = {
        f"{island}/{name}": apart(island, *made)
        for island, system in islands.items()
        for name, made in system.items()
    }
    return make_scenario(subprocesses, **settings)


def solve_islands(islands, **settings):
    results = energy_cli.solve(scenario_of(islands, **settings))
    assert results.attrs["status"] == "optimal"
    return {name: Island(results, name) for name in islands}


class Island:
    def __init__(self, results, name):
        self.results, self.prefix = results, f"{name}/"

    @property
    def cost(self):
        own = [name.startswith(self.prefix) for name in self.results["subprocess"].values]
        return sum(self.results[item.name].values[own].sum() for item in COSTS)

    def __call__(self, variable, of):
        """The values for one subprocess or commodity, flat."""
        array = self.results[variable]
        return np.ravel(array.sel({array.dims[0]: self.prefix + of}))

    def limits(self):
        """Savings per unit, by parameter, subprocess and year."""
        return {
            (limit.parameter, limit.subprocess.removeprefix(self.prefix), limit.year): (
                limit.saving_per_unit
            )
            for limit in limits_of(self.results)
            if (limit.subprocess or "").startswith(self.prefix)
        }
