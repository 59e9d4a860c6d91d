"""How far from the least cost a plan may be, and which plans can therefore not be ranked."""

import math
from collections.abc import Mapping
from itertools import combinations

import xarray as xr

from energy_cli.basics.problems import Problem
from energy_cli.basics.tolerances import DEFAULT_INTEGER_GAP, GROSS_SHARE
from energy_cli.basics.wording import amount, listed, percent, quoted
from energy_cli.results.costs import turnover
from energy_cli.results.record import units_of, with_problems

FINISHED = ("optimal", "feasible")
"""The statuses of a run that has a plan, and was not broken off."""


def is_finished(results: xr.Dataset) -> bool:
    """Whether its search ended by itself, so that more time would not have changed it."""
    return results.attrs["status"] in FINISHED and "cut_short_by" not in results.attrs


def is_rough(results: xr.Dataset) -> bool:
    """Whether its gap is wide enough to bear on a decision."""
    return bool(results.attrs["gap"] > DEFAULT_INTEGER_GAP)


def possible_saving(results: xr.Dataset) -> float:
    """How much less than this plan the best one may cost, in the workbook's money."""
    size = max(abs(float(results["TOTEX"])), GROSS_SHARE * turnover(results))
    return float(results.attrs["gap"]) * size


def how_near(results: xr.Dataset) -> str:
    """Such as "the best plan may cost up to 2 % less"."""
    gap = float(results.attrs["gap"])
    if not math.isfinite(gap):
        return "the best plan may be much cheaper"
    saving = amount(possible_saving(results), units_of(results)["money"])
    return f"the best plan may cost up to {percent(gap)} less, which is {saving}"


def too_close(plans: Mapping[str, xr.Dataset]) -> str | None:
    """A sentence on the pairs in which the dearer plan, if bettered, might be the cheaper."""
    by_cost = sorted(plans.items(), key=lambda pair: float(pair[1]["TOTEX"]))
    figures = [
        (name, float(plan["TOTEX"]), possible_saving(plan) if is_rough(plan) else -1.0)
        for name, plan in by_cost
    ]
    pairs = [
        f"{quoted(cheaper)} against {quoted(dearer)}"
        for (cheaper, low, _), (dearer, high, saving) in combinations(figures, 2)
        if high - low <= saving
    ]
    if not pairs:
        return None
    return (
        f"The difference in cost is smaller than the proven gap for {listed(pairs, 3)}, so either "
        "could be the cheaper."
    )


def with_doubt(results: xr.Dataset, first: xr.Dataset, sought: str) -> xr.Dataset:
    """For a plan that keeps to an extreme, which a `first` solve has looked for."""
    if not is_rough(first):
        return results
    gap = float(first.attrs["gap"])
    within = f"only to within {percent(gap)}" if gap < 1 else "only roughly"
    message = f"The search found {sought} {within}, so the true figure may lie beyond this plan's."
    return with_problems(results, [Problem("warning", message)])
