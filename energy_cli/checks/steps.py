"""Warnings: time steps that last, or count, otherwise than was probably meant."""

import numpy as np

from energy_cli.basics.tolerances import SAME_INPUT
from energy_cli.basics.wording import listed, quoted, typable
from energy_cli.checks.citing import MOST_NAMED, Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario.timeline import HOURS_PER_YEAR

HOURS_OF_A_LEAP_YEAR = 8784
ROUNDING = 0.01
"""Of a year: 52 weeks, or weights rounded to whole numbers, are a year still."""


def warn_of_step_length(r: Remarks) -> None:
    timeline = r.timeline
    lengths = timeline.period_lengths
    if lengths.max() > HOURS_OF_A_LEAP_YEAR * (1 + ROUNDING) and np.isnan(r["w"]).all():
        count = np.diff([*timeline.starts, timeline.count])[lengths.argmax()]
        dt = float(lengths.max() / count)
        r.findings.warn(
            r.cell(Entry("dt")) or r.cell(Entry("year")),
            f"{count} time steps of {typable(dt)} h last {typable(lengths.max())} h, "
            "more than a year.",
            "Set dt to the length of one step in hours: 0.25 for quarter hours. If the steps cover "
            "several years of weather, make each year a period on the sheet time_steps.",
            dt,
        )


def warn_of_weights(r: Remarks) -> None:
    """The setting w alone, without periods, is the way to model a year of another length."""
    hours = r.hours
    if (r["w"].ndim or r.timeline.periods) and abs(hours / HOURS_PER_YEAR - 1) > ROUNDING:
        r.warn(
            Entry("w"),
            f"The time steps, each dt times w, make a year of {typable(hours)} h, not "
            f"{HOURS_PER_YEAR} h. A year's demand and fixed costs fall on those hours.",
            "w is how often a step occurs in a year: 91 for the hours of a day that stands for 91 "
            f"days. For a whole year, multiply each w by {typable(HOURS_PER_YEAR / hours)}.",
        )


def warn_of_stores_in_periods(r: Remarks) -> None:
    timeline = r.timeline
    if not (stores := listed(map(r.who, r.marked(r["storage"])), MOST_NAMED)):
        return
    changes = ~np.isclose(timeline.w, timeline.w[timeline.before], SAME_INPUT, 0)
    for step in np.flatnonzero(changes & ~timeline.is_first)[:1].tolist():
        period = f" of the period {quoted(r['period'][step])}" if timeline.periods else ""
        r.warn(
            r.entry("w", step=step),
            f"w changes from {typable(timeline.w[step - 1])} to {typable(timeline.w[step])} at "
            f"time step {timeline.label(step)}{period}. A store's content takes no notice of w, so "
            f"{stores} can charge in a rare step, discharge in a frequent one, and make energy.",
            "Give the steps of each weight a period of their own. For a longer step, raise dt "
            "and not w.",
        )
    if len(timeline.periods) == timeline.count and not r.has("level_start").any():
        r.warn(
            Entry("period"),
            f"Each time step is a period of its own, so {stores} can carry nothing to another.",
            "Give the same period to all steps between which energy can be stored.",
        )
