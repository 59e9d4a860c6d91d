from energy_cli.model.inputs import alive
from energy_cli.model.variables import Symbols
from energy_cli.scenario.parameters import YEAR


def add_capacity_stock(s: Symbols) -> None:
    """Cap_active = Cap_res + the Cap_new that is still within its lifetime.

    The minima and maxima of Cap_active and Cap_res are bounds on those variables.
    """
    if not (sized := s.those(s.data["sized"])):
        return
    variables = s.model.variables
    built = variables["Cap_new"].rename({YEAR: "built"})
    standing = (built * alive(sized).astype(float)).sum("built")
    stock = variables["Cap_active"] - variables["Cap_res"] - standing
    s.model.add_constraints(stock == 0, name="capacity_stock")


def add_output_limits(s: Symbols) -> None:
    """Pout <= Cap_active * min(1, technical_availability, availability_profile).

    An output with a profile needs this row only at its tightest step.
    """
    if free := s.those(s.data["sized"] & ~s.data["shaped"]):
        most = s.variable("Cap_active", free) * free["usable"]
        s.model.add_constraints(s.variable("flow", free) - most <= 0, name="output_limit")
    if shaped := s.those(s.data["sized"] & s.data["shaped"]):
        most = s.variable("Cap_active", shaped) * shaped["load_factor"]
        s.model.add_constraints(s.variable("mean_flow", shaped) - most <= 0, name="peak_limit")
