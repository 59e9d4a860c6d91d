from energy_cli.model.variables import Symbols
from energy_cli.scenario.parameters import COMMODITY


def add_balance(s: Symbols) -> None:
    """sum(Pout into a commodity) = sum(Pin from it), in every step.

    Demands are variables too, so a demand that nobody supplies still has its row.
    """
    if not s.data.sizes[COMMODITY]:
        return
    made = s.Pout @ (s.data["output"] == s.data[COMMODITY]).astype(float)
    used = s.Pin @ (s.data["input"] == s.data[COMMODITY]).astype(float)
    s.model.add_constraints(made - used == 0, name="balance")
