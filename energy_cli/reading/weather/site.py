"""Where the weather was taken, as far as a file says."""

import re
from dataclasses import dataclass
from itertools import pairwise
from math import isfinite

from energy_cli.reading.series.lines import Lines

_LABELS = {"latitude": "lat(itude)?", "longitude": "lon(g|gitude)?", "elevation": "elev(ation)?"}
_NUMBER = r"[+-]?\d+(?:[.,]\d+)?"


@dataclass(frozen=True)
class Site:
    latitude: float
    longitude: float
    elevation: float = 0.0

    def __str__(self) -> str:
        north, east = "NS"[self.latitude < 0], "EW"[self.longitude < 0]
        return f"{abs(self.latitude):.2f}° {north}, {abs(self.longitude):.2f}° {east}"

    @classmethod
    def checked(cls, latitude: float, longitude: float, elevation: float = 0) -> "Site | None":
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            return None
        return cls(latitude, longitude, elevation if isfinite(elevation) and elevation > 0 else 0)


def site_in(remarks: Lines) -> Site | None:
    """From lines such as `Long (deg W):,105.18`, or from a row of labels above one of values."""
    found: dict[str, float] = {}
    for text, next_text in pairwise([*remarks.texts, ""]):
        fields, below = remarks.fields(text), remarks.fields(next_text)
        beside = re.fullmatch(rf"([^:]*):[\s,;\"]*({_NUMBER})[\s,;\"]*", text)
        pairs = [beside.groups()] if beside else list(zip(fields, below, strict=False))
        for label, value in pairs:
            for name, pattern in _LABELS.items():
                if re.match(rf"\W*{pattern}\b", label, re.I) and re.fullmatch(_NUMBER, value):
                    sign = -1 if re.search(r"\b(W|S|west|south)\)", label) else 1
                    found.setdefault(name, sign * float(value.replace(",", ".")))
    return Site.checked(**found) if {"latitude", "longitude"} <= found.keys() else None
