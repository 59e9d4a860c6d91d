from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from energy_cli.results.economics import rents


class Store(SimpleNamespace):
    def __getitem__(self, name):
        return {"min_load": np.zeros((1, 1)), "ramp_max": np.full((1, 1), np.inf)}[name]


@pytest.mark.parametrize("seed", range(5))
def test_a_store_has_its_rent_where_most_prices_are_the_rounding_of_zero(seed):
    steps, random = 48, np.random.default_rng(seed)
    timeline = SimpleNamespace(dt=np.ones(steps), follows_on=np.zeros(steps, bool))
    store = Store(usable=np.ones((1, 1, steps)), step_hours=np.ones(steps), timeline=timeline)
    price = random.uniform(1e-15, 1e-13, steps)
    price[30:45] = dear = random.uniform(50, 350, 15)
    one = sparse.eye_array(steps, format="csr")
    balance = sparse.hstack([one / 0.9, -0.9 * one, one - one[np.arange(steps) - 1]])
    cost, most = np.concatenate([-price, price, 0 * price]), np.repeat([1, 1, 4.0], steps)
    exact = np.where(abs(cost) > 1, cost, 0)
    wanted = rents._best_operation(store, 0, 0, exact, most, balance)
    assert wanted > dear.max()
    assert rents._best_operation(store, 0, 0, cost, most, balance) == pytest.approx(wanted)
