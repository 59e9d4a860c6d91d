"""The inputs that came from the catalogue, and not from the user."""

from collections.abc import Iterable, Mapping

import numpy as np
import xarray as xr

from energy_cli.report.blocks import Table
from energy_cli.report.entries import text_by_year, value_text
from energy_cli.results.record import CatalogueInput
from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, SUBPROCESS, YEAR
from energy_cli.scenario.regions import carrier_of, technologies
from energy_cli.scenario.sources import of_commodity

_NOTE = (
    "The template's catalogue has typical European figures, and is no quotation. Check those that "
    "the result depends on."
)


def catalogue_tables(
    data: xr.Dataset, inputs: Iterable[CatalogueInput], units: Mapping[str, str]
) -> list[Table]:
    """One, or none if there are no such inputs. Regions that share a figure share its row."""
    names = dict(zip(data[SUBPROCESS].values, technologies(data), strict=True))
    order, carriers = {name: s for s, name in enumerate(names)}, carrier_of(data)
    rows: dict[tuple[str, ...], None] = {}
    for given in sorted(inputs, key=lambda given: order[given.subprocess]):
        parameter, _, commodity = given.name.partition(" of ")
        at = {SUBPROCESS: given.subprocess} | ({COMMODITY: commodity} if commodity else {})
        texts = [value_text(value) for value in np.ravel(data[parameter].sel(at))]
        quantity = PARAMETERS[parameter].quantity or ""
        row = (
            *(names[given.subprocess], given.technology),
            of_commodity(parameter, carriers.get(commodity)),
            text_by_year(texts, data[YEAR].values.tolist()),
            *(units.get(quantity, quantity), given.source),
        )
        rows[row] = None
    header = ["Subprocess", "Technology", "Parameter", "Value", "Unit", "Source"]
    table = Table("Inputs from the catalogue", header, list(rows), _NOTE, len(header), shown=12)
    return [table] if rows else []
