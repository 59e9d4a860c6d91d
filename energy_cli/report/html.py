"""A page as one HTML file, with Plotly, our scripts and the data inside it."""

import json
from dataclasses import dataclass, field
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from energy_cli.basics.files import atomic_write
from energy_cli.basics.wording import MISSING, number
from energy_cli.report.blocks import Chart, Page
from energy_cli.version import __version__

_SCRIPTS = ("charts.js", "timeline.js", "dispatch.js", "map.js", "page.js")


@dataclass
class _Figures:
    """Collects the charts as the template meets them."""

    drawn: list[dict[str, Any]] = field(default_factory=list)

    def add(self, chart: Chart) -> int:
        axes = {"x": chart.x_title, "y": chart.y_title}
        self.drawn.append({"traces": list(chart.traces), "layout": chart.layout, "titles": axes})
        return len(self.drawn) - 1


def write_page(page: Page, path: Path) -> Path:
    environment = Environment(
        loader=PackageLoader("energy_cli.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"kind": lambda x: type(x).__name__, "entry": _entry, "json": _json}
    assets = resources.files("energy_cli.report") / "assets"
    environment.globals |= {"page": page, "figures": _Figures()}
    text = environment.get_template("page.html").render(
        version=__version__,
        style=Markup((assets / "page.css").read_text("utf-8")),
        plotly=Markup(get_plotlyjs()),
        scripts=[Markup((assets / name).read_text("utf-8")) for name in _SCRIPTS],
    )
    with atomic_write(path) as temporary:
        temporary.write_bytes(text.encode("utf-8", "replace"))
    return Path(path)


def _entry(value: str | float | None) -> str:
    if value is None:
        return MISSING
    if isinstance(value, int | np.integer):
        return str(value)
    return value if isinstance(value, str) else number(value)


def _json(data: object) -> Markup:
    """Without a "<", no text can end the script element that holds it."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=lambda x: x.tolist())
    return Markup(text.replace("<", "\\u003c"))
