"""What can be said about a scenario without solving it."""

from energy_cli.problems import Problem
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.scenario import Scenario


def check_scenario(scenario: Scenario) -> list[Problem]:
    """Stores without a c_rate."""
    data = scenario.data
    names = data["subprocess"].values[data["storage"].values & data["c_rate"].isnull().values]
    return [
        Problem("error", f"The store '{n}' has no c_rate.", scenario.sources.cell("storage", n))
        for n in names
    ]


def find_conflicts(scenario: Scenario) -> list[Problem]:
    """Demands with no supplier."""
    data = scenario.data
    unmade = ~data["input"].isin([OUTSIDE, *data["output"].values])
    names = data["subprocess"].values[(unmade & (data["min_eout"] > 0).any("year")).values]
    return [
        Problem("error", f"Nothing supplies '{n}'.", scenario.sources.cell("input", n))
        for n in names
    ]
