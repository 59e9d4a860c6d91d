"""Building that pays only because of how the last year is counted."""

import numpy as np

from energy_cli.basics.wording import listed
from energy_cli.checks.citing import MOST_NAMED, Entry
from energy_cli.checks.investments import ANNUITY_REMEDY, without_interest
from energy_cli.results.economics.on_paper.stakes import Stakes
from energy_cli.scenario import weights
from energy_cli.scenario.variables import COSTS

MATERIAL = 0.1
"""Of the last year's costs: less interest than this hardly moves a plan."""


def warn_of_the_last_year(r: Stakes) -> None:
    """Salvage refunds all but one year's wear of what is built then."""
    o, factors = r.o, r.o["discount_factor"]
    if (
        o.data.attrs["accounting"] == "annuity"
        or len(factors) < 2
        or not 0 < factors[-1] < factors[-2]
    ):
        return
    rate = (factors[-2] / factors[-1]) ** (1 / (o.years[-1] - o.years[-2])) - 1
    invested = o["cost_investment"][:, -1] / factors[-1]
    is_chosen = (o["Cap_new"] > o["cap_new_min"] + o.noise) | (
        o["E_storage_new"] > o.noise
    ) & o.own_size[:, None]
    lifetime = o["technical_lifetime"][:, 0]
    annuity = weights.annuity_factor(o.data.assign(discount_rate=rate)).values
    interest = invested * (annuity - 1 / lifetime) * (is_chosen[:, -1] & (lifetime > 1))
    # The checks of the inputs tell of what can be built in no other year.
    could_be_earlier = ((o["cap_max"] > 0) & (o["cap_new_max"] > 0))[:, :-1].any(axis=1)
    interest *= could_be_earlier
    costs = sum(abs(o[c.name][:, -1]) for c in COSTS if c.paid_for != "investment") / factors[-1]
    costs = costs + invested / lifetime
    # What was passed over in every earlier year is the surest sign.
    is_sudden = ~(o["Cap_new"][:, :-1] > o.noise).any(axis=1) & ~o.has_capacity[:, :-1].any(axis=1)
    blamed = interest * (is_sudden | (interest.sum() > MATERIAL * np.sum(costs)))
    if blamed.sum() > 1e-3 * np.sum(costs):
        order = [s for s in np.argsort(-blamed).tolist() if blamed[s] > 0]
        sentence, cost = without_interest(r, order[0], rate)
        r.advise(
            Entry("discount_rate")
            if np.isnan(r["discount_factor"]).all()
            else Entry("discount_factor", year=len(factors) - 1),
            f"{sentence} The plan builds {listed(map(r.who, order), MOST_NAMED)} then, and so "
            f"skips interest of {r.figure(blamed.sum(), 'money')} a year.",
            ANNUITY_REMEDY,
            [Entry("accounting"), cost],
        )
