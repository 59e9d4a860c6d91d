"""The order of a workbook's sheets: the few of a first model, and then the rest by topic."""

from dataclasses import dataclass

from energy_cli.basics.sheets import DARK


@dataclass(frozen=True)
class Topic:
    heading: str
    color: str
    sheets: tuple[str, ...]


def _topic(heading: str, color: str, *lines: str) -> Topic:
    return Topic(heading, color, tuple(" ".join(lines).split()))


TOPICS = (
    _topic(
        "A first model",
        DARK,
        "subprocesses catalogue weather series output_profile availability_profile co2_price",
        "years settings units scenarios",
    ),
    _topic("Structure", "#2A7F62", "commodities regions reactance groups"),
    _topic("Time", "#1B7F8C", "schedules time_steps"),
    _topic("Several inputs and outputs", "#5B7F2A", "extra_output extra_input"),
    _topic(
        "Costs",
        "#B8651B",
        "capex_cost_power opex_cost_power opex_cost_energy opex_cost_energy_profile peak_charges",
        "capex_cost_base interest_rate discount_factor",
    ),
    _topic("Emissions", "#6B5B3E", "spec_co2 annual_co2_limit"),
    _topic(
        "Capacity",
        "#2F6FB0",
        "cap_min cap_max cap_new_min cap_new_max cap_res_min cap_res_max unit_size",
        "technical_lifetime",
    ),
    _topic(
        "Operation",
        "#8A5A9E",
        "demand min_eout max_eout efficiency efficiency_profile technical_availability min_load",
        "ramp_max power_min power_max out_frac_min out_frac_max in_frac_min in_frac_max",
    ),
    _topic(
        "On and off, and reserve",
        "#7A6A1F",
        "stable_load start_cost idle_input min_up_time min_down_time reserve_need reserve_share",
    ),
    _topic(
        "Storage",
        "#B0413E",
        "c_rate efficiency_charge self_discharge capex_cost_storage opex_cost_storage",
        "storage_max storage_res_max charge_ratio inflow_profile",
        "level_min level_min_profile level_max_profile level_start level_end",
    ),
)
FIRST_COLUMNS = (
    "demand", "opex_cost_energy", "capex_cost_power", "opex_cost_power", "technical_lifetime",
    "efficiency", "spec_co2", "cap_max", "cap_res_max", "capex_cost_storage",
)  # fmt: skip
"""The parameters that have a column on the blank template's sheet `subprocesses`."""
