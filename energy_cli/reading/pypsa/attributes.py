"""PyPSA's components and their inputs, as of version 1.4, and what becomes of each input here.

An input is used, is lacking here, or has no bearing on the optimum. A test holds these lists to
PyPSA's own. All other columns are stored results, or the user's own.
"""

import re
from dataclasses import dataclass, field
from math import inf, nan

KNOWN_VERSION = (1, 4)
Default = float | str
"""A flag is 0 or 1."""


@dataclass(frozen=True)
class Kind:
    """A kind of component. `table` is its name in PyPSA's files, and `nominal` its capacity's.

    `used` has the defaults, and `lacking` the default and the reason why nothing else can be had.
    """

    table: str
    word: str
    used: dict[str, Default]
    idle: str = ""
    lacking: dict[str, tuple[Default, str]] = field(default_factory=dict)
    nominal: str = ""

    def listed_as(self, attribute: str) -> str:
        """All further ports of a link or a process are like its second."""
        port = re.fullmatch(r"(bus|efficiency|rate|delay|cyclic_delay)(\d+)", attribute)
        if not port or self not in (LINKS, PROCESSES) or attribute in self.used:
            return attribute
        return f"{port[1]}1" if f"{port[1]}1" in self.used else port[1]

    def is_read(self, attribute: str) -> bool:
        name = self.listed_as(attribute)
        return name in self.used or name in self.lacking or self.is_limit_at_bus(attribute)

    def is_known(self, attribute: str) -> bool:
        name = self.listed_as(attribute)
        return self.is_read(name) or name in self.idle.split() or bool(_RESULTS.fullmatch(name))

    def is_limit_at_bus(self, attribute: str) -> bool:
        return self is BUSES and attribute.startswith(("nom_min_", "nom_max_"))


_RESULTS = re.compile(
    r"[pq]\d*|e|mu.*|.*_opt|[xrgb]_pu.*|v_(mag_pu|ang|nom)|sub_network|generator|control|status|"
    r"start_up|shut_down|maintenance(_start)?|p_dispatch|p_store|state_of_charge|spill|loss|"
    r"marginal_price"
)


def _asset(nominal: str) -> dict[str, Default]:
    sizes = {"": 0, "_mod": 0, "_extendable": 0, "_min": 0, "_max": inf, "_set": nan}
    costs = {"capital_cost": 0, "overnight_cost": nan, "discount_rate": nan, "fom_cost": 0}
    life = {"active": 1, "build_year": 0, "lifetime": inf}
    return {**{nominal + ending: size for ending, size in sizes.items()}, **costs, **life}


_DISPATCHED: dict[str, Default] = {
    **_asset("p_nom"),
    **{"carrier": "", "p_min_pu": 0, "p_max_pu": 1, "marginal_cost": 0, "committable": 0},
    **dict.fromkeys(("ramp_limit_up", "ramp_limit_down"), nan),
    **dict.fromkeys(("ramp_limit_start_up", "ramp_limit_shut_down"), nan),
    **{"p_init": nan, "up_time_before": 1},
}
_OF_COMMITTABLE = (
    "type start_up_cost shut_down_cost stand_by_cost min_up_time min_down_time down_time_before "
    "maintenance_duration maintenance_pu maintenance_events"
)
"""These act only on what is committable or maintainable, which is refused."""
_SET = nan, "a dispatch cannot be set in advance here"
_QUADRATIC = {"marginal_cost_quadratic": (0, "costs are linear here")}
_NOT_DISPATCHED: dict[str, tuple[Default, str]] = {
    **_QUADRATIC,
    "p_set": _SET,
    "maintainable": (0, "maintenance is not planned here"),
}
_DELAYED = _NOT_DISPATCHED | {"delay": (0, "flows arrive within their time step here")}
_NOT_STORED: dict[str, tuple[Default, str]] = {
    **_QUADRATIC,
    "p_set": _SET,
    "marginal_cost_storage": (0, "holding energy has no cost here"),
    "sign": (1, "a store counts in the unit of its bus here"),
}
_LEVEL_SET = nan, "a store's content cannot be set in advance here"
_PASSIVE: dict[str, Default] = {
    **_asset("s_nom"),
    **{"bus0": "", "bus1": "", "type": "", "x": 0, "r": 0, "s_max_pu": 1, "num_parallel": 1},
}
_ANGLE: dict[str, tuple[Default, str]] = {"v_ang_max": (inf, "voltage angles have no limit here")}
_SHIFTER = 0, "a phase shift cannot be chosen here"

BUSES = Kind(
    "buses",
    "bus",
    {"v_nom": 1, "x": 0, "y": 0, "carrier": "AC", "location": ""},
    "type unit v_mag_pu_set v_mag_pu_min v_mag_pu_max",
)
CARRIERS = Kind(
    "carriers",
    "carrier",
    {"co2_emissions": 0, "color": "", "max_growth": inf},
    "nice_name max_relative_growth",
)
GENERATORS = Kind(
    "generators",
    "generator",
    _DISPATCHED | {"bus": "", "sign": 1, "efficiency": 1, "e_sum_min": -inf, "e_sum_max": inf},
    f"{_OF_COMMITTABLE} control q_set weight",
    _NOT_DISPATCHED,
    "p_nom",
)
LINKS = Kind(
    "links",
    "link",
    _DISPATCHED | {"bus0": "", "bus1": "", "efficiency": 1, "length": 0},
    f"{_OF_COMMITTABLE} terrain_factor cyclic_delay",
    _DELAYED,
    "p_nom",
)
PROCESSES = Kind(
    "processes",
    "process",
    _DISPATCHED | {"bus0": "", "bus1": "", "rate0": -1, "rate1": 1},
    f"{_OF_COMMITTABLE} length terrain_factor cyclic_delay",
    _DELAYED,
    "p_nom",
)
LOADS = Kind(
    "loads", "load", {"bus": "", "carrier": "", "p_set": 0, "sign": -1, "active": 1}, "type q_set"
)
STORAGE_UNITS = Kind(
    "storage_units",
    "storage unit",
    {
        **_asset("p_nom"),
        **{"bus": "", "carrier": "", "p_min_pu": -1, "p_max_pu": 1, "marginal_cost": 0},
        **{"max_hours": 1, "efficiency_store": 1, "efficiency_dispatch": 1},
        **{"standing_loss": 0, "inflow": 0},
        **{"state_of_charge_initial": 0, "state_of_charge_initial_per_period": 0},
        **{"cyclic_state_of_charge": 0, "cyclic_state_of_charge_per_period": 0},
    },
    "control type q_set",
    _NOT_STORED
    | {"p_dispatch_set": _SET, "p_store_set": _SET, "state_of_charge_set": _LEVEL_SET}
    | {"spill_cost": (0, "spilling has no cost here")},
    "p_nom",
)
STORES = Kind(
    "stores",
    "store",
    {
        **_asset("e_nom"),
        **{"bus": "", "carrier": "", "e_min_pu": 0, "e_max_pu": 1, "marginal_cost": 0},
        **{"standing_loss": 0, "e_initial": 0, "e_initial_per_period": 0},
        **{"e_cyclic": 0, "e_cyclic_per_period": 0},
    },
    "type q_set",
    _NOT_STORED | {"e_set": _LEVEL_SET},
    "e_nom",
)
LINES = Kind(
    "lines",
    "line",
    _PASSIVE | {"carrier": "", "length": 0},
    "g b terrain_factor v_ang_min",
    _ANGLE,
    "s_nom",
)
TRANSFORMERS = Kind(
    "transformers",
    "transformer",
    _PASSIVE | {"tap_ratio": 1, "tap_position": 0, "phase_shift": 0},
    "model g b tap_side v_ang_min",
    _ANGLE | {"phase_shift_min": _SHIFTER, "phase_shift_max": _SHIFTER},
    "s_nom",
)
LINE_TYPES = Kind(
    "line_types",
    "line type",
    {"r_per_length": 0, "x_per_length": 0},
    "f_nom c_per_length i_nom mounting cross_section references",
)
TRANSFORMER_TYPES = Kind(
    "transformer_types",
    "transformer type",
    dict.fromkeys(("s_nom", "vsc", "vscr", "phase_shift", "tap_neutral", "tap_step"), 0),
    "f_nom v_nom_0 v_nom_1 pfe i0 tap_side tap_min tap_max references",
)
GLOBAL_CONSTRAINTS = Kind(
    "global_constraints",
    "global constraint",
    {
        **{"type": "primary_energy", "carrier_attribute": "co2_emissions", "bus": ""},
        **{"investment_period": nan, "sense": "==", "constant": 0},
    },
)

ASSETS = (GENERATORS, LINKS, PROCESSES, STORAGE_UNITS, STORES, LOADS, LINES, TRANSFORMERS)
KINDS = {
    kind.table: kind
    for kind in (BUSES, CARRIERS, *ASSETS, LINE_TYPES, TRANSFORMER_TYPES, GLOBAL_CONSTRAINTS)
}
IDLE_TABLES = ("shapes", "shunt_impedances", "sub_networks")
"""These take no part in PyPSA's optimisation."""
