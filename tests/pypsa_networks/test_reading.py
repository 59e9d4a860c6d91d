"""What is refused, what is wrong, and what is kept apart, on networks that are written by hand."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import energy_cli
from energy_cli.authoring import convert
from energy_cli.results.record import problems_of

COST = 2_300
LINES = "name,bus0,bus1,x,s_nom"
THREE_BUSES = "name,x,y\ntown,9,50\nb,10,51\nc,11,49"
PERIODS = ",period,timestep\n0,2020,0\n1,2030,0"


def errors(path):
    with pytest.raises(energy_cli.InvalidInput) as refused:
        energy_cli.load(path)
    return [problem for problem in refused.value.problems if problem.severity == "error"]


def cost(path, **options):
    return float(energy_cli.solve(energy_cli.load(path, **options))["TOTEX"])


def coal(**given):
    header = ",".join(["name,bus,p_nom,marginal_cost", *given])
    return {"generators": f"{header}\ngas,town,99,80\ncoal,town,20,50,{','.join(given.values())}"}


def limit(**given):
    return {"global_constraints": f"name,{','.join(given)}\ncap,{','.join(given.values())}"}


def unit(**given):
    return {
        "storage_units": f"name,bus,p_nom,{','.join(given)}\ndam,town,5,{','.join(given.values())}"
    }


LACKING = {
    "generators.committable['coal']": coal(committable="True"),
    "generators.marginal_cost_quadratic['coal']": coal(marginal_cost_quadratic="0.1"),
    "generators.p_set['coal']": {"generators__p_set": ",coal\n0,5\n1,"},
    "generators.ramp_limit_up['coal']": coal(ramp_limit_up="0.1", ramp_limit_down="0.3"),
    "generators.p_min_pu['coal']": {"generators__p_min_pu": ",coal\n0,0.1\n1,0.3"},
    "generators.marginal_cost": {"generators__marginal_cost__pw": "name,coal"},
    "generators.capital_cost['coal']": coal(p_nom_extendable="1", p_nom_max="9", capital_cost="-1"),
    "storage_units.spill_cost['dam']": unit(spill_cost="3"),
    "storage_units.state_of_charge_initial['dam']": unit(state_of_charge_initial="6"),
    "storage_units.standing_loss['dam']": unit(max_hours="2")
    | {"storage_units__standing_loss": ",dam\n0,0.1\n1,0.2"},
    "storage_units.cyclic_state_of_charge_per_period['dam']": unit(max_hours="2")
    | {"snapshots": PERIODS},
    "links.delay2['pipe']": {
        "buses": THREE_BUSES,
        "links": "name,bus0,bus1,bus2,delay2\npipe,town,b,c,1",
    },
    "lines.x['1']": {"buses": THREE_BUSES, "lines": f"{LINES}\n1,town,b,-1,5\n2,town,b,3,5"},
    "transformers.phase_shift['1']": {
        "buses": THREE_BUSES,
        "transformers": f"{LINES},phase_shift\n1,town,b,1,5,10\n2,town,b,3,5,0",
    },
    "buses.nom_max_coal['town']": {"buses": "name,nom_max_coal\ntown,5"},
    "carriers.max_growth['coal']": {"carriers": "name,max_growth\ncoal,5", "snapshots": PERIODS},
    "global_constraints.type['cap']": limit(type="co2_atmosphere", sense="<="),
    "global_constraints.investment_period['cap']": limit(sense="<=", constant="99")
    | coal(carrier="coal")
    | {"carriers": "name,co2_emissions\ncoal,1", "snapshots": PERIODS},
}


@pytest.mark.parametrize("place", LACKING)
def test_what_is_lacking_is_refused_by_name_or_approximated_with_a_warning(place, folder):
    path = folder(**LACKING[place])
    (error,) = errors(path)
    assert str(error.cell) == place
    assert "--approximate" in error.remedy
    warnings = [p for p in energy_cli.load(path, approximate=True).problems if p.cell == error.cell]
    assert warnings[0].severity == "warning"
    assert warnings[0].message == f"This is an approximation. {error.message}"


def test_all_that_is_lacking_is_named_at_once_and_stays_in_the_results(folder, energy):
    folder(**coal(committable="True", p_min_pu="0.9", maintainable="True"), **unit(spill_cost="1"))
    refused = energy("run net --json")
    assert refused.status == energy("validate net").status == 1
    places = {(p["sheet"], p["cell"]) for p in refused.json["problems"] if p["severity"] == "error"}
    assert places == {
        ("generators", "committable['coal']"),
        ("generators", "maintainable['coal']"),
        ("storage_units", "spill_cost['dam']"),
    }
    assert energy("run net --approximate").status == 0
    kept = problems_of(energy_cli.read_results("net.results.xlsx"))
    assert sum("approximation" in problem.message for problem in kept) == 3


def test_what_has_no_bearing_is_not_refused(folder):
    """A stored result, a column of the user's, what only a machine uses, and what is inactive."""
    generators = (
        "name,bus,p_nom,marginal_cost,p_nom_opt,owner,min_up_time,active,committable\n"
        "coal,town,20,50,7,me,3\ngas,town,99,80\nold,nowhere,99,1,0,,0,False,True"
    )
    path = folder(
        generators=generators,
        generators__p=",coal\n0,junk",
        buses=THREE_BUSES,
        transformers=f"{LINES},phase_shift\n1,town,b,1,5,30\n2,town,b,3,5,30\n3,b,c,-1,5,10",
    )
    assert cost(path) == pytest.approx(COST)


WRONG = {
    "generators.bus['coal']": {"generators": "name,bus\ncoal,tonw"},
    "generators.p_max_pu['coal']": coal(p_max_pu="high"),
    "generators.index['coal']": {"generators": "name,bus\ncoal,town\ncoal,town"},
    "loads.p_set['homes']": {"loads__p_set": ",homes\n0,10\n1,"},
    "loads-p_set.csv": {"loads__p_set": ",homes\n0,10"},
    "lines.type['2']": {
        "buses": THREE_BUSES,
        "lines": f"{LINES},type\n1,town,b,1,5\n2,town,b,1,5,oak",
    },
    "global_constraints.sense['cap']": limit(sense="<"),
    "snapshot_weightings.objective": {"snapshots": ",snapshot,objective\n0,0,1\n1,1,0"},
    "snapshots.period": {
        "snapshots": f"{PERIODS}\n2,2030,1",
        "loads__p_set": ",homes\n0,1\n1,1\n2,1",
    },
}


@pytest.mark.parametrize("place", WRONG)
def test_a_fault_is_cited_by_component_and_attribute(place, folder):
    with pytest.raises(energy_cli.InvalidInput) as refused:
        energy_cli.load(folder(**WRONG[place]), approximate=True)
    first = refused.value.problems[0]
    assert (str(first.cell), first.severity) == (place, "error")
    assert first.remedy


def test_a_limit_that_leaves_no_plan_is_cited_by_its_attribute(folder):
    with pytest.raises(energy_cli.Infeasible, match=r"generators\.p_nom\['coal'\]"):
        cost(folder(generators="name,bus,p_nom,marginal_cost\ncoal,town,20,50"))


def test_names_that_would_clash_are_kept_apart_in_a_workbook_too(folder):
    names = [
        "Gas",
        "gas",
        "gas (2)",
        "a@b",
        "a at b",
        "Dummy",
        "_x",
        "t",
        "note",
        "=1+1",
        "2030",
        "01",
    ]
    rows = [f"{name},{'Dummy' if k % 2 else 'DUMMY'},5,{k + 1}" for k, name in enumerate(names)]
    path = folder(
        buses="name,x,y,carrier\nDummy,9,50,AC\nDUMMY,10,51,ac\nno@town,11,49,AC",
        generators="\n".join(["name,bus,p_nom,marginal_cost", *rows]),
        generators__p_max_pu=f",{','.join(names)}\n0{',1' * 12}\n1{',0.5' * 12}",
        lines=f"{LINES}\nGas,Dummy,no@town,1,99\n1,DUMMY,no@town,1,99",
        loads="name,bus\nhomes,no@town",
    )
    least = 5 * (1 + 2) + 2.5 * sum(range(1, 13))
    data = energy_cli.load(path).data
    assert {"Gas (generator)", "Gas (line)", "=1+1", "2030", "01"} < set(data["subprocess"].values)
    convert(path, "book.xlsx")
    again = energy_cli.load("book.xlsx").data
    for name in ("subprocess", "commodity", "technology", "region", "carrier", "commodity_region"):
        assert again[name].values.tolist() == data[name].values.tolist()
    assert cost(path) == cost("book.xlsx") == pytest.approx(least)


def test_carriers_group_and_colour_and_coordinates_place(folder):
    data = energy_cli.load(
        folder(
            buses="name,x,y,carrier\ntown,9,50,AC\ntown H2,9,50,H2\nb,10,51,AC",
            carriers="name,color\nfossil,darkorange",
            generators="name,bus,p_nom,carrier\ncoal,town,20,fossil\ngas,b,99,fossil",
            links="name,bus0,bus1\nelectrolysis,town,town H2",
            lines=f"{LINES}\ncable,town,b,1,99",
        )
    ).data
    plants = data.sel(subprocess=["coal", "gas"])
    assert plants["technology"].values.tolist() == ["fossil"] * 2
    assert plants["color"].values.tolist() == ["#ff8c00"] * 2
    assert data["commodity_region"].loc["town H2"] == "town"
    assert data["latitude"].values.tolist() == [50, 51]


def test_a_signed_link_is_reported_by_its_net_flow(folder):
    links = (
        "name,bus0,bus1,p_nom_extendable,capital_cost,p_min_pu,marginal_cost\nDC,b,town,1,1,-1,2"
    )
    path = folder(
        buses=THREE_BUSES,
        links=links,
        loads="name,bus,p_set\nhomes,town\nfarm,b,4",
        generators__p_max_pu=",wind\n0,0\n1,1",
        generators="name,bus,p_nom,marginal_cost\ngas,town,99,80\nwind,b,24,0",
    )
    for method in ("direct", "interior"):
        results = energy_cli.solve(energy_cli.load(path), method=method).squeeze("year")
        flows = results["Pout"].loc[["DC", "DC (reverse)"]].values
        assert flows == pytest.approx(np.array([[0, 20], [4, 0]]), abs=1e-5)
        assert results["p_nom_opt"].loc["DC"] == pytest.approx(20)


def test_a_series_of_no_component_is_warned_of(folder):
    path = folder(generators__p_max_pu=",cole\n0,0\n1,0")
    (warning,) = (p for p in energy_cli.load(path).problems if "'cole'" in p.message)
    assert (warning.severity, str(warning.cell)) == ("warning", "generators_t.p_max_pu['cole']")


def test_columns_of_a_later_pypsa_are_warned_of(folder):
    path = folder(network="name,pypsa_version\nn,1.9.0", **coal(wear_cost="3", p_nom_opt="1"))
    (warning,) = (p for p in energy_cli.load(path).problems if "1.9.0" in p.message)
    assert warning.message.endswith("ignored: generators.wear_cost.")


def netcdf(path, **arrays):
    given = {"buses_i": ["town"], "generators_i": ["coal"], "loads_i": ["homes"]}
    given |= {f"{table}_bus": (f"{table}_i", ["town"]) for table in ("generators", "loads")}
    given |= {f"generators_{n}": ("generators_i", [20]) for n in ("p_nom", "marginal_cost")}
    xr.Dataset(given | {"loads_p_set": ("loads_i", [10])} | arrays).to_netcdf(
        path, engine="h5netcdf"
    )
    return Path(path)


def test_a_business_case_needs_the_investments_that_a_network_lacks(folder, energy):
    folder()
    ended = energy("appraise net")
    assert ended.status == 1
    assert "energy convert" in ended.err


def test_networks_and_results_are_told_apart_by_content(energy):
    netcdf("grid.results.nc")
    assert energy("run grid.results.nc --output plan.nc").status == 0
    assert "holds the results of a run" in energy("run plan.nc").err
    assert "solve it with 'energy run'" in energy("export grid.results.nc --output x.csv").err
    assert (
        "does not hold earlier results"
        in energy("run grid.results.nc --output " + str(netcdf("other.nc"))).err
    )
    assert energy("report plan.nc").out.strip() == "Wrote plan.html"
    assert energy("report other.nc").out.strip() == "Wrote other.inputs.html"


def test_a_damaged_or_oversized_file_is_refused():
    whole = netcdf("whole.nc").read_bytes()
    assert cost("whole.nc") == pytest.approx(200)
    Path("cut.nc").write_bytes(whole[: len(whole) // 2])
    assert "is damaged" in errors("cut.nc")[0].message
    xr.Dataset({"rain": ("day", [1.0])}).to_netcdf("weather.nc", engine="scipy")
    assert "no PyPSA network" in errors("weather.nc")[0].message

    import h5netcdf

    with h5netcdf.File("whole.nc", "a") as file:  # It takes no room, as it is never filled.
        file.dimensions.update({"snapshots": 10**6, "loads_t_p_set_i": 10**4})
        file.create_variable("loads_t_p_set", ("snapshots", "loads_t_p_set_i"), float, chunks=True)
    assert "too large" in errors("whole.nc")[0].message


@pytest.mark.parametrize(
    "line",
    [
        "validate net",
        "run net --report",
        "report net",
        "export net --output model.lp",
        "convert net --output book.xlsx",
        "sweep net --output study --jobs 1 --vary opex_cost_energy[coal]=40,60",
        "range net --output study --jobs 1",
        "pareto net --output study --jobs 1 --points 2",
    ],
)
def test_every_command_takes_a_network(line, folder, energy):
    generators = (
        "name,bus,p_nom_extendable,capital_cost,marginal_cost,carrier,maintainable\n"
        "coal,town,True,9,50,coal,True\ngas,town,True,1,80,gas"
    )
    folder(generators=generators, carriers="name,co2_emissions\ncoal,1\ngas,0.4")
    assert "maintainable" in energy(line).err
    ended = energy(f"{line} --approximate")
    assert ended.status == 0, ended.err
