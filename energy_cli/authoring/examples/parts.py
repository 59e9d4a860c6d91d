"""What the examples share."""

from energy_cli.authoring.draft import Section
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.regions import AT
from energy_cli.scenario.scenario import Subprocess

ORIGIN = Section(
    "Where the data comes from",
    [
        "All of it is made up. Costs and efficiencies are round numbers of a plausible size. The "
        "profiles come from a seeded random model of weather and habits at 51 degrees north. "
        "Nothing here is a measurement or a forecast: use your own data for real decisions."
    ],
)


def supply(name: str, output: str, color: str) -> Subprocess:
    return Subprocess(name, name, OUTSIDE, output, color=color)


def plant(name: str, input: str, output: str, color: str) -> Subprocess:
    return Subprocess(name, name, input, output, color=color)


def store(name: str, commodity: str, color: str) -> Subprocess:
    return Subprocess(name, name, commodity, commodity, storage=True, color=color)


def line(start: str, end: str, commodity: str) -> Subprocess:
    name = f"{start}-{end}"
    return Subprocess(name, name, f"{commodity}{AT}{start}", f"{commodity}{AT}{end}", two_way=True)


def demand(name: str, input: str, color: str) -> Subprocess:
    return Subprocess(name, name, input, OUTSIDE, color=color)
