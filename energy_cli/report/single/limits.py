"""The limits that bind."""

from energy_cli.basics.wording import amount, titled
from energy_cli.report import record
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Section, Table, TableCell
from energy_cli.results.record import BindingLimit, limits_of
from energy_cli.scenario.derived import is_integer

_NAMES = {
    "annual_co2_limit": "CO₂ limit",
    "co2_budget": "CO₂ budget",
    "cap_max": "Most capacity",
    "cap_min": "Least capacity",
    "cap_new_max": "Most new capacity",
    "cap_new_min": "Least new capacity",
    "cap_res_max": "Existing capacity",
    "cap_res_min": "Existing capacity to keep",
    "storage_max": "Largest store",
    "storage_res_max": "Existing store",
    "max_eout": "Most energy",
    "min_eout": "Least energy",
    "min_load": "Minimum load",
    "ramp_max": "Fastest ramp",
    "power_min": "Least power",
    "power_max": "Most power",
    "charge_ratio": "Charging power",
    "level_min": "Least content",
    "level_end": "Least content at the end",
    "out_frac_max": "Largest share of production",
    "out_frac_min": "Least share of production",
    "in_frac_max": "Largest share of use",
    "in_frac_min": "Least share of use",
}


def limits(run: Run) -> list[BindingLimit]:
    return limits_of(run.data) if "limits" in run.attrs else []


def limit_name(limit: BindingLimit) -> str:
    return _NAMES.get(limit.parameter, limit.parameter)


def limit_subject(limit: BindingLimit) -> str | None:
    return f"the group {limit.group}" if limit.group else limit.subprocess


def limit_section(run: Run) -> Section:
    money = run.units["money"]

    def row(limit: BindingLimit) -> list[TableCell]:
        is_share = limit.unit in ("", "1/h")
        scale, unit = (100, f"%{limit.unit[1:]}") if is_share else (1, limit.unit)
        return [
            limit_name(limit),
            f"Group {limit.group}" if limit.group else limit.subprocess or "Whole system",
            str(limit.cell or limit.parameter),
            limit.year or "All",
            amount(limit.value * scale, unit),
            amount(limit.saving_per_unit / scale, f"{money}/{'point' if is_share else unit}"),
            limit.saving,
        ]

    header = ["Limit", "On", "Cell", "Year", "Value", "Saving per unit"]
    fixed = " Whole-number decisions stay as they are." if is_integer(run.data).any() else ""
    table = Table(
        "Limits that bind",
        [*header, titled("Saving for 1 %", money)],
        [row(limit) for limit in limits(run)],
        "Savings are at present value and hold for small changes. A limit of zero is eased by 1 % "
        f"of a typical size.{fixed}",
        text_columns=3,
        shown=10,
        empty="No limit holds this plan back." if "limits" in run.attrs else record.NOT_WORKED_OUT,
    )
    return Section("Limits", [table], "What holds the plan back, ranked by what easing it saves.")
