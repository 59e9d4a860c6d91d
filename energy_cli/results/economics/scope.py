"""Where the estimates apply. Elsewhere their figures are left blank.

The estimates are all that is worked out from prices instead of read from the solver: the price in
a step without flow, the cut to build, and what the first unit beyond a limit of zero would save.
"""

import numpy as np

from energy_cli.results.economics.outcome import Mask, Outcome


def ties_steps(o: Outcome) -> Mask:
    """By subprocess: whether a minimum load or a ramp keeps it from running just when it pays."""
    return (o["min_load"][:, 0] > 0) | np.isfinite(o["ramp_max"][:, 0])


def can_be_valued(o: Outcome) -> Mask:
    """By subprocess: whether the earnings of a first unit of its capacity can be worked out."""
    profile_with_more = o.shaped & (ties_steps(o) | o.storage)
    return ~(o.integer | o.own_size | profile_with_more | bool(o.unknown))
