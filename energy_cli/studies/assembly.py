"""Results for a plan that is put together from solves of other scenarios than its own."""

from collections.abc import Mapping

import xarray as xr

from energy_cli.results.economics import with_economics
from energy_cli.results.record import with_problems
from energy_cli.scenario.scenario import Scenario


def completed(
    derived: xr.Dataset, scenario: Scenario, duals: xr.Dataset, record: Mapping[str, object]
) -> xr.Dataset:
    """`record` holds the attributes of a solve. The notes on that solve's plan are dropped."""
    results = derived.assign_attrs(record, problems="[]")
    return with_economics(with_problems(results, scenario.problems), scenario, duals)
