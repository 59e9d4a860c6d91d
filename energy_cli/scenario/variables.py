"""Every variable of a results Dataset, declared once.

Results also hold all of `Scenario.resolved`, under the same names. Everything is in the
workbook's units, which each array names in its `units` attribute.
"""

from dataclasses import dataclass
from typing import Literal

from energy_cli.scenario.parameters import COMMODITY, PERIOD, STEP, SUBPROCESS, YEAR


@dataclass(frozen=True)
class Variable:
    name: str
    dims: tuple[str, ...]
    quantity: str | None
    meaning: str


@dataclass(frozen=True)
class Cost(Variable):
    """A kind of cost. Its `label` heads a column, and its `title` stands in a legend.

    It is paid for an investment, for keeping capacity, or for running it.
    """

    label: str
    title: str
    color: str
    paid_for: Literal["investment", "upkeep", "operation"]


_CS_Y, _CS_Y_T = (SUBPROCESS, YEAR), (SUBPROCESS, YEAR, STEP)
_CO_Y, _CO_Y_T = (COMMODITY, YEAR), (COMMODITY, YEAR, STEP)

PLAN = (
    Variable("TOTEX", (), "money", "Total cost, at present value"),
    Variable("CAPEX", (), "money", "Investments less salvage, or annuities, at present value"),
    Variable("OPEX", (), "money", "Running costs, at present value"),
    Variable("TotalSalvageValue", (), "money", "Worth of what outlasts the last year"),
    Variable("DiscountedSalvageValue", _CS_Y, "money", "Salvage value of each year's investment"),
    Variable("Total_annual_co2_emission", (YEAR,), "co2", "CO2 emitted in the year"),
    Variable("Cap_new", _CS_Y, "power", "Capacity built at the start of the year"),
    Variable("Cap_active", _CS_Y, "power", "Capacity in service"),
    Variable("Cap_res", _CS_Y, "power", "Capacity in service from before the first year"),
    Variable("Eouttot", _CS_Y, "energy", "Energy put out in the year"),
    Variable("Eintot", _CS_Y, "energy", "Energy taken in over the year"),
    Variable("E_storage_level_max", _CS_Y, "energy", "Size of the store"),
    Variable("E_storage_new", _CS_Y, "energy", "Size of the store built at the start of the year"),
    Variable("E_storage_res", _CS_Y, "energy", "Size of the store from before the first year"),
    Variable("Pin", _CS_Y_T, "power", "Power taken in"),
    Variable("Pout", _CS_Y_T, "power", "Power put out"),
    Variable("Eintime", _CS_Y_T, "energy", "Energy taken in: Pin * dt * w"),
    Variable("Eouttime", _CS_Y_T, "energy", "Energy put out: Pout * dt * w"),
    Variable("Enetgen", _CO_Y_T, "energy", "Energy of the commodity produced"),
    Variable("Enetcons", _CO_Y_T, "energy", "Energy of the commodity consumed"),
    Variable("E_storage_level", _CS_Y_T, "energy", "Content of the store after the time step"),
)

REVERSE = (
    Variable("Pin_reverse", _CS_Y_T, "power", "The part of Pin that is taken from the output"),
    Variable("Pout_reverse", _CS_Y_T, "power", "The part of Pout that is put out to the input"),
)
"""Only in a model with two-way subprocesses, whose Pin and Pout are both directions together."""

INFLOW = (
    Variable("Spill", _CS_Y_T, "power", "The part of a store's inflow that is let go unused"),
    Variable("inflow_energy", _CS_Y, "energy", "Inflow to the store in the year, used or not"),
    Variable("spilt_energy", _CS_Y, "energy", "Inflow that is let go unused in the year"),
)
"""Only in a model with an inflow."""

SWITCHED = (
    Variable("Cap_on", _CS_Y_T, "power", "Capacity that is on"),
    Variable("Start", _CS_Y_T, "power", "Capacity that is started as the time step begins"),
    Variable("running_hours", _CS_Y, "h", "Time of the year for which the average machine is on"),
    Variable("starts", _CS_Y, None, "Starts of the average machine in the year"),
    Variable("idle_energy", _CS_Y, "energy", "The part of Eintot that is taken just by being on"),
)
"""Only in a model that switches something on and off, and NaN for all else."""

RESERVE = (
    Variable("Reserve", _CS_Y_T, "power", "Reserve that it holds"),
    Variable("mean_reserve", _CS_Y, "power", "Reserve that it holds, on average over the year"),
    Variable("reserve_needed", _CO_Y_T, "power", "Reserve that the commodity needs"),
    Variable("reserve_price", _CO_Y_T, "cost_energy", "Cost of one more unit of reserve, an hour"),
    Variable("mean_reserve_price", _CO_Y, "cost_energy", "Mean price of the reserve needed"),
)
"""Only in a model that needs reserve, and NaN where none is held or needed."""

# fmt: off
COSTS = (
    Cost("cost_investment", _CS_Y, "money", "Investment, or its annuities, at present value",
         "investment", "Investment", "#34508f", "investment"),
    Cost("cost_salvage", _CS_Y, "money", "Salvage value, as a negative cost",
         "salvage", "Salvage value", "#6dba8e", "investment"),
    Cost("cost_fixed", _CS_Y, "money", "Fixed running cost, at present value",
         "fixed", "Fixed running cost", "#6f9fe0", "upkeep"),
    Cost("cost_variable", _CS_Y, "money", "Running cost by energy, at present value",
         "variable", "Fuel and variable cost", "#e8a25a", "operation"),
    Cost("cost_peak", _CS_Y, "money", "Peak charges, at present value",
         "peak", "Peak charges", "#c0504d", "operation"),
    Cost("cost_start", _CS_Y, "money", "Cost of starts, at present value",
         "starts", "Cost of starts", "#a0629b", "operation"),
    Cost("cost_co2", _CS_Y, "money", "CO2 charge, at present value",
         "CO2", "CO₂ charge", "#7f8b9b", "operation"),
    Cost("cost_revenue", _CS_Y, "money", "Revenues, at present value, as a negative cost",
         "revenue", "Revenues", "#2a7f62", "operation"),
)
"""Together these add up to TOTEX."""
# fmt: on

INVESTED = Variable("invested", _CS_Y, "money", "Paid for what is built in the year, undiscounted")

WEIGHTS = (
    Variable("year_weight", (YEAR,), "years", "Years that the modelled year stands for"),
    Variable("co2_cost_weight", (YEAR,), None, "Weight of the year's CO2 charge in TOTEX"),
    Variable("salvage_factor", _CS_Y, None, "Present value left of each unit of money invested"),
    Variable("investment_weight", _CS_Y, None, "What each unit of money invested adds to TOTEX"),
)

ECONOMICS = (
    Variable("price", _CO_Y_T, "cost_energy", "Cost of one more unit of energy, undiscounted"),
    Variable("mean_price", _CO_Y, "cost_energy", "Mean price that its consumers pay over the year"),
    Variable("co2_shadow_price", (YEAR,), "co2_price", "Worth of one more unit of the CO2 limit"),
    Variable("emissions", _CS_Y, "co2", "CO2 emitted in the year"),
    Variable("full_load_hours", _CS_Y, "h", "Energy put out over active capacity"),
    Variable("curtailment", _CS_Y, "energy", "Energy that the weather offered and nobody took"),
    Variable("levelised_cost", _CS_Y, "cost_energy", "LCOE: net cost per energy put out"),
    Variable("market_value", _CS_Y, "cost_energy", "Mean price that its output fetches"),
    Variable("revenue", _CS_Y, "money", "Worth of all its outputs in the year, at the prices"),
    Variable("profit", _CS_Y, "money", "Revenue less all costs and inputs of the year"),
    Variable("storage_cycles", _CS_Y, None, "Energy drawn from a store in the year over its size"),
    Variable("simultaneous_loss", _CS_Y, "energy", "Lost by running both ways at once"),
    Variable("capex_cut_to_build", _CS_Y, "cost_power", "How much cheaper it must be to be built"),
)
"""NaN where a figure does not apply."""

BUDGET = (
    Variable("co2_budget_price", (YEAR,), "co2_price", "Shadow price of the budget, undiscounted"),
)
"""Only in a model with a CO2 budget."""

LINES = (
    Variable("line_flow", _CS_Y_T, "power", "Power delivered: below 0, from output to input"),
    Variable("line_forward", _CS_Y, "energy", "Energy delivered from the input to the output"),
    Variable("line_reverse", _CS_Y, "energy", "Energy delivered from the output to the input"),
    Variable("congested_hours", _CS_Y, "h", "Time of the year in which the line is full"),
    Variable("congestion_rent", _CS_Y, "money", "Earned in the year from differences in price"),
)
"""Only in a model with lines (what runs two ways, or between regions), and NaN for all else."""

NOMINAL = (
    Variable("p_nom_opt", _CS_Y, "power", "PyPSA's p_nom_opt or s_nom_opt: of a link, its input"),
    Variable("e_nom_opt", _CS_Y, "energy", "PyPSA's e_nom_opt"),
)
"""Only of a PyPSA network, and NaN for what has none."""

UNSERVED = (
    Variable("unserved", _CO_Y_T, "power", "Demand that the fixed capacities cannot serve"),
    Variable("unserved_energy", _CO_Y, "energy", "Demand that goes unserved in the year"),
    Variable("unserved_hours", _CO_Y, "h", "Time of the year in which demand goes unserved"),
)
"""Only in a run with fixed capacity."""

_P_Y, _P_CS_Y = (PERIOD, YEAR), (PERIOD, SUBPROCESS, YEAR)
PERIODS = (
    Variable("period_share", (PERIOD,), None, "Share of the year's hours that the period has"),
    Variable("period_cost", _P_Y, "money", "Running cost in a year like the period"),
    Variable("period_emissions", _P_Y, "co2", "CO2 emitted in a year like the period"),
    Variable("period_lowest_level", _P_CS_Y, "energy", "Least content of the store in the period"),
    Variable("period_unserved", _P_Y, "energy", "Demand unserved in a year like the period"),
)
"""Only in a model with periods. The last two need a store, and a run with fixed capacity."""

_ALL = (
    PLAN,
    REVERSE,
    INFLOW,
    SWITCHED,
    RESERVE,
    COSTS,
    [INVESTED],
    WEIGHTS,
    ECONOMICS,
    BUDGET,
    LINES,
    NOMINAL,
    UNSERVED,
    PERIODS,
)
VARIABLES: dict[str, Variable] = {v.name: v for group in _ALL for v in group}
