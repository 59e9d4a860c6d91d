"""The blank scenario workbook."""

from collections.abc import Sequence
from pathlib import Path

from energy_cli.authoring.draft import Draft, Layer, Section
from energy_cli.authoring.writer import write_draft
from energy_cli.basics.problems import UsageError

DEFAULT_YEARS = (2030, 2040, 2050)
DEFAULT_TIME_STEPS = 24
MOST_TIME_STEPS = 366 * 24 * 12

GUIDE = [
    Section(
        "What this is",
        [
            "Describe an energy system here, and the command energy finds the cheapest way to "
            "build and run it. A system is made of subprocesses, each of which turns one commodity "
            "into another. The commodity Dummy is the outside world.",
            ("A demand", "electricity to Dummy, with its demand in a year, and a profile."),
            ("A supply", "Dummy to gas, with its price as opex_cost_energy, and its spec_co2."),
            ("A plant", "gas to electricity, with its efficiency and capex_cost_power."),
            ("Wind or sun", "Dummy to electricity, with a row on the sheet weather."),
            ("A store", "electricity to electricity, with storage yes, and a capex_cost_storage."),
            ("A sale", "electricity to Dummy, with a negative opex_cost_energy."),
        ],
    ),
    Section(
        "How to fill it in",
        [
            (
                "1. The table",
                "On subprocesses, give each one a row. Choose a technology to take its figures "
                "from the catalogue, or type your own. Capacities and costs refer to the output.",
            ),
            (
                "2. Profiles",
                "Name a weather file on weather, or a file of loads or prices on series. Or paste "
                "them into output_profile and availability_profile.",
            ),
            (
                "3. Years and settings",
                "Check years, settings and units. Choose the accounting annuity if you model a "
                "single year, or want each year's cost with interest. standard, as in CESM, pays "
                "at once and refunds what is left, so capital costs no interest in the last year.",
            ),
            ("4. Check", "Save, then type: energy validate FILE"),
            ("5. Solve", "energy run FILE writes the results beside this workbook."),
            (
                "More detail",
                "Each parameter also has a sheet of its own, where it can change over the years. "
                "They are listed below.",
            ),
            ("A filled example", "energy template --example district"),
        ],
    ),
]


def write_template(
    path: str | Path, years: Sequence[int] | None = None, time_steps: int | None = None
) -> Path:
    """Write a blank workbook for `years`, with `time_steps` rows on its profile sheets."""
    years = DEFAULT_YEARS if years is None else years
    time_steps = DEFAULT_TIME_STEPS if time_steps is None else time_steps
    if len(years) == 0 or len(set(years)) < len(years):
        raise UsageError("Give at least one year, and each year once, such as 2030,2040,2050.")
    if any(year != int(year) or not 0 < year <= 9999 for year in years):
        raise UsageError("Years are whole numbers from 1 to 9999, such as 2030,2040,2050.")
    if not 1 <= time_steps <= MOST_TIME_STEPS:
        raise UsageError(f"The number of time steps must be from 1 to {MOST_TIME_STEPS}.")
    base = Layer(years=sorted(map(int, years)))
    return write_draft(Draft("", base, steps=range(1, time_steps + 1), readme=GUIDE), path)
