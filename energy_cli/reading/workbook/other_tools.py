"""What other tools call our parameters, so that a sheet under such a name is not passed over."""

from energy_cli.reading.names import letters

# From PyPSA, Calliope, oemof.solph and OSeMOSYS, and from everyday speech.
_THEIRS = {
    "opex_cost_energy": "marginal_cost cost_flow_out variable_cost variable_costs fuel_price vom",
    "opex_cost_power": "fom_cost cost_om_annual fixed_cost fixed_costs fom",
    "capex_cost_power": "capital_cost overnight_cost cost_flow_cap ep_costs investment_cost",
    "capex_cost_storage": "cost_storage_cap",
    "capex_cost_base": "cost_purchase",
    "interest_rate": "cost_interest_rate wacc",
    "spec_co2": "co2_emissions emission_factor emission_activity_ratio",
    "annual_co2_limit": "annual_emission_limit",
    "co2_price": "emissions_penalty carbon_price",
    "demand": "p_set sink_use_equals specified_annual_demand",
    "max_eout": "e_sum_max",
    "min_eout": "e_sum_min",
    "cap_min": "p_nom_min flow_cap_min total_annual_min_capacity",
    "cap_max": "p_nom_max flow_cap_max total_annual_max_capacity",
    "cap_res_max": "p_nom residual_capacity existing_capacity",
    "cap_new_max": "max_growth",
    "unit_size": "p_nom_mod flow_cap_per_unit",
    "efficiency": "efficiency_dispatch flow_out_eff conversion_factors outflow_conversion_factor",
    "efficiency_profile": "cop",
    "efficiency_charge": "efficiency_store flow_in_eff inflow_conversion_factor",
    "technical_lifetime": "lifetime operational_life",
    "technical_availability": "availability_factor",
    "availability_profile": "p_max_pu capacity_factor source_use_max",
    "output_profile": "specified_demand_profile demand_profile load_profile",
    "min_load": "p_min_pu flow_out_min_relative",
    "ramp_max": "ramp_limit_up ramp_limit_down flow_ramping",
    "start_cost": "start_up_cost startup_costs",
    "min_up_time": "minimum_uptime",
    "min_down_time": "minimum_downtime",
    "c_rate": "max_hours flow_cap_per_storage_cap_max",
    "self_discharge": "standing_loss storage_loss loss_rate",
    "inflow_profile": "inflow",
    "level_min_profile": "e_min_pu min_storage_level",
    "level_max_profile": "e_max_pu max_storage_level",
    "level_start": "state_of_charge_initial e_initial storage_initial initial_storage_level",
    "storage_max": "e_nom_max storage_cap_max",
    "storage_res_max": "e_nom nominal_storage_capacity",
}
OURS = {letters(name): ours for ours, names in _THEIRS.items() for name in names.split()}
_DIFFERENCES = {
    "capitalcost": "It is the whole investment, not an annuity.",
    "epcosts": "It is the whole investment, not an annuity.",
    "maxhours": "It is 1 over the hours.",
    "pset": "It is the energy of a year, whose shape goes on 'output_profile'.",
    "sinkuseequals": "It is the energy of a year, whose shape goes on 'output_profile'.",
}


def our_name(name: str) -> str | None:
    """A sentence that gives it, if `name` is another tool's."""
    if ours := OURS.get(letters(name)):
        return f"Here it is called '{ours}'. {_DIFFERENCES.get(letters(name), '')}".rstrip()
    return None
