"""Each year's energy flows. Commodities are nodes, and all that enters one leaves it again."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from energy_cli.report.annual import Run
from energy_cli.report.blocks import Case, Chart, Section, Trace
from energy_cli.report.traces import numbers
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.wording import amount, number

Node = tuple[str, str]
"""A role and a name: a process may have the name of a commodity."""
Link = tuple[Node, Node, str]
"""From, to, and through which process."""

LOSSES: Node = ("balance", "Losses and surplus")
GAINS: Node = ("balance", "Ambient heat and other gains")
_GREY = "#aab2bd"
_CROWDED = 35


def flows_section(run: Run, colors: Mapping[str, str], of_commodity: Mapping[str, str]) -> Section:
    unit = run.units["energy"]
    links = [_thinned(flows(run, y)) for y in range(len(run.years))]
    ends = [target[1] for found in links for _, target, _ in found if target[0] != "commodity"]
    room_for_names = min(45 + 6 * max(map(len, ends), default=0), 240)
    cases = []
    for year, found in zip(run.years, links, strict=True):
        chart = Chart(
            f"Energy flows in {year} ({unit})",
            [_trace(found, colors, of_commodity, unit)] if found else [],
            note="From sources on the left, through commodities, to demands on the right. Each "
            "band has the colour of its process; a store shows only as its loss.",
            layout={"margin": {"r": room_for_names}},
            wide=True,
            height=min(300 + 11 * max(map(len, links)), 760),
            empty="No energy flows in this year.",
        )
        cases.append(Case([chart], year=year))
    return Section("Flows", cases)


def flows(run: Run, y: int) -> dict[Link, float]:
    found: dict[Link, float] = defaultdict(float)
    for s in range(len(run.names)):
        for source, target, energy in _parts(run, s, y):
            process = "" if target == LOSSES else run["process"][s]
            found[source, target, process] += energy
    noise = 1e-7 * max(found.values(), default=0)
    return {link: energy for link, energy in found.items() if energy > noise}


def _thinned(links: dict[Link, float]) -> dict[Link, float]:
    """In a crowded diagram, a fuel that has only one source stands for that source too."""
    if len(links) <= _CROWDED:
        return links
    inflows = Counter(target for _, target, _ in links)
    outflows = Counter(source for source, _, _ in links)
    return {
        (source, target, process): energy
        for (source, target, process), energy in links.items()
        if source[0] != "source" or inflows[target] > 1 or outflows[source] > 1
    }


def _parts(run: Run, s: int, y: int) -> Iterator[tuple[Node, Node, float]]:
    taken, made = run.clean("Eintot")[s, y], run.clean("Eouttot")[s, y]
    source, target = ("commodity", run["input"][s]), ("commodity", run["output"][s])
    if source[1] == OUTSIDE:
        if target[1] != OUTSIDE:
            yield ("source", run["process"][s]), target, made
    elif target[1] == OUTSIDE:
        yield source, ("demand", run["process"][s]) if run.is_demand[s] else LOSSES, taken
    else:
        if source != target:
            yield source, target, min(taken, made)
        yield (source, LOSSES, taken - made) if taken > made else (GAINS, target, made - taken)


def _trace(
    links: dict[Link, float], colors: Mapping[str, str], of_commodity: Mapping[str, str], unit: str
) -> Trace:
    entering: dict[Node, float] = defaultdict(float)
    leaving: dict[Node, float] = defaultdict(float)
    for (source, target, _), energy in links.items():
        leaving[source] += energy
        entering[target] += energy
    sizes = {node: max(entering[node], leaving[node]) for node in [*leaving, *entering]}
    position = {node: i for i, node in enumerate(sizes)}

    def color(role: str, name: str) -> str:
        return (
            _GREY if role == "balance" else (of_commodity if role == "commodity" else colors)[name]
        )

    def story(source: Node, target: Node, process: str) -> str:
        route = f"{source[1]} → {target[1]}"
        return route if process in ("", source[1], target[1]) else f"{process}: {route}"

    hover = "%{customdata}<extra></extra>"
    return {
        "type": "sankey",
        "node": {
            "label": [f"{name}  {number(size)}" for (_, name), size in sizes.items()],
            "color": [color(*node) for node in sizes],
            "customdata": [f"{name}: {amount(size, unit)}" for (_, name), size in sizes.items()],
            "hovertemplate": hover,
            "pad": 16,
            "thickness": 14,
            "line": {"width": 0},
        },
        "link": {
            "source": [position[source] for source, _, _ in links],
            "target": [position[target] for _, target, _ in links],
            "value": numbers(list(links.values())),
            "color": [_faint(colors.get(process, _GREY)) for _, _, process in links],
            "customdata": [f"{story(*link)}: {amount(e, unit)}" for link, e in links.items()],
            "hovertemplate": hover,
        },
    }


def _faint(color: str) -> str:
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},0.38)"
