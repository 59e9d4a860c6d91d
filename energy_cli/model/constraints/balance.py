from energy_cli.model.variables import Symbols
from energy_cli.scenario.parameters import COMMODITY


def add_balance(s: Symbols) -> None:
    """sum(Pout into a commodity) = sum(Pin from it), in every step.

    Demands are variables too, so a demand that nobody supplies still has its row.
    """
    if not s.data.sizes[COMMODITY]:
        return
    surplus = (s.produced - s.consumed).sel({COMMODITY: s.data[COMMODITY].values})
    s.model.add_constraints(surplus == 0, name="balance")
