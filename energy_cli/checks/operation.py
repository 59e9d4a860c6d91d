"""Warnings: limits on running that, taken together, leave room for no capacity at all."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics.tolerances import SHARE_NOISE
from energy_cli.basics.wording import listed
from energy_cli.checks.citing import Citations, Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario import derived


def warn_of_barred_plants(r: Remarks) -> None:
    for s, years, entries in _barred(r):
        remedies = ["Lower min_load"]
        if r.has("ramp_max")[s]:
            remedies.append("raise ramp_max")
        r.warn(
            entries[0],
            f"{r.who(s)} can have no capacity in {r.in_years(years)}, and so cannot run: "
            f"{r.cite_all(entries, years[0])} contradict each other.",
            f"{listed(remedies, word='or')}. Both hold for all its capacity, in every time step."
            if len(remedies) > 1
            else "Lower min_load, or remove it: it holds for all its capacity, in every time step.",
            entries[1:],
        )


def cannot_run(given: Citations) -> np.ndarray:
    """By subprocess and year."""
    barred = np.zeros((len(given.names), len(given.years)), dtype=bool)
    for s, years, _ in _barred(given):
        barred[s, years] = True
    return barred


def _barred(given: Citations) -> Iterator[tuple[int, list[int], list[Entry]]]:
    """Each subprocess, its years, and the inputs that clash in the first of them."""
    ruled = given.has("min_load") & given.has("ramp_max", "output_profile")
    for s in np.flatnonzero(ruled).tolist():
        usable = derived.grid(given.data, derived.usable(given.data))[s]
        shape = derived.grid(given.data, "output_profile")[s]
        clashes = {
            y: entries
            for y in range(len(given.years))
            if (
                entries := _by_ramp(given, s, y, usable[y])
                or _by_shape(given, s, y, usable[y], shape[y])
            )
        }
        if clashes:
            yield s, list(clashes), [Entry("min_load", s), *next(iter(clashes.values()))]


def _by_ramp(given: Citations, s: int, y: int, usable: np.ndarray) -> list[Entry]:
    """It cannot get from its least output to what an outage leaves of it in time, or back."""
    timeline, ramp = given.timeline, given["ramp_max"][s]
    reach = np.cumsum(np.where(timeline.follows_on, ramp * timeline.dt, 1).clip(max=1))
    after = np.minimum.accumulate(usable - reach) + reach
    before = np.minimum.accumulate((usable + reach)[::-1])[::-1] - reach
    excess = given["min_load"][s] * usable - np.minimum(after, before)
    if not excess.max() > 1e3 * SHARE_NOISE:
        return []
    outage = int((usable + abs(reach - reach[excess.argmax()])).argmin())
    return [Entry("ramp_max", s), given.entry("availability_profile", s, y, outage)]


def _by_shape(
    given: Citations, s: int, y: int, usable: np.ndarray, shape: np.ndarray
) -> list[Entry]:
    """The trough of its shape lies below the least output of the capacity that its peak needs."""
    load = np.where(usable > 0, shape / np.where(usable > 0, usable, 1), np.nan)
    if np.isnan(load).all() or np.nanmin(load) >= (given["min_load"][s] - SHARE_NOISE) * np.nanmax(
        load
    ):
        return []
    return [given.entry("output_profile", s, y, int(np.nanargmin(load)))]
