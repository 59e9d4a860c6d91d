"""Limits on a year's energy. The data hold `demand` as both of them."""

from energy_cli.model.formulation import Formulation


def add_energy_limits(f: Formulation) -> None:
    """min_eout <= Eouttot <= max_eout. Less demand always helps, so it is the last to give way."""
    f.add_limits(
        f.mean_output,
        f.energy_unit,
        "min_eout",
        "max_eout",
        penalties=(30.0, 1.25),
        column="mean_flow",
    )
