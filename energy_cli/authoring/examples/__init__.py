"""Filled workbooks to learn from. Code makes them, so they come with any installation."""

from pathlib import Path

from energy_cli.authoring.examples import (
    country,
    district,
    factory,
    house,
    island,
    regions,
    tiny,
    town,
)
from energy_cli.authoring.writer import write_draft
from energy_cli.basics.problems import UsageError

_DRAFTS = {
    "tiny": tiny.make_draft,
    "house": house.make_draft,
    "factory": factory.make_draft,
    "district": district.make_draft,
    "island": island.make_draft,
    "town": town.make_draft,
    "regions": regions.make_draft,
    "country": country.make_draft,
}
EXAMPLES = tuple(_DRAFTS)
FILES_OF_EXAMPLES = {"district": (district.WEATHER,)}


def write_example(name: str, path: str | Path) -> Path:
    """Write one of `EXAMPLES`."""
    make = _DRAFTS.get(name.strip().lower())
    if make is None:
        raise UsageError(f"There is no example {name!r}. Choose one of: {', '.join(EXAMPLES)}.")
    return write_draft(make(), path)
