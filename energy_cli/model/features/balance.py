"""Of each commodity, as much is made as is used, in every step."""

from energy_cli.model.formulation import Formulation
from energy_cli.scenario.parameters import COMMODITY


def add_balance(f: Formulation) -> None:
    """Demands are variables too, so a demand that nobody supplies still has its row."""
    if f.data.sizes[COMMODITY]:
        surplus = (f.produced - f.consumed).sel({COMMODITY: f.data[COMMODITY].values})
        f.add_rows("balance", surplus == 0)
