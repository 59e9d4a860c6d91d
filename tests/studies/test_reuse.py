import numpy as np

from energy_cli.lp.program import Program
from energy_cli.model.build import Amendment, build, totex
from energy_cli.model.inputs import choose_scale
from energy_cli.studies.reuse import KeptModel
from energy_cli.studies.variations import Variation
from tests.random_models import random_scenario


def varied(scenario, *specs):
    for variation in map(Variation.parse, specs):
        scenario = variation.applied(scenario, variation.values[0])
    return scenario.coherent


def test_a_kept_model_is_the_very_lp_of_a_fresh_build():
    scenario, kept = random_scenario(3), KeptModel()
    first = scenario.coherent
    budget = Amendment(lambda s, _: s.model.add_constraints(totex(s) <= 1, name="budget"))
    model = kept(first, choose_scale(first), budget)
    numbers = ("*cost*[*]*=3", "discount_rate=0.11", "*_eout*=40", "cap_*[*]*=2", "spec_co2*=2")
    for data, is_reused in (
        (varied(scenario, *numbers, "annual_co2_limit=1e5"), True),
        (varied(scenario, "efficiency*=0.9"), False),
    ):
        scale = choose_scale(data)
        again = kept(data, scale, None)
        assert (again is model) == is_reused
        ours, fresh = Program.of(again).lp, Program.of(build(data, scale)).lp
        assert (ours.matrix != fresh.matrix).nnz == 0
        for part in ("cost", "lower", "upper", "row_lower", "row_upper"):
            np.testing.assert_array_equal(getattr(ours, part), getattr(fresh, part))
