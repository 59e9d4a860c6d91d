"""Each year's energy flows. Commodities are nodes, and all that enters one leaves it again."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.basics.wording import amount, number
from energy_cli.report.blocks import Case, Chart, Section, Trace
from energy_cli.report.traces import numbers
from energy_cli.report.view import View
from energy_cli.scenario.parameters import OUTSIDE

Node = tuple[str, str]
"""A role and a name: a process may have the name of a commodity."""
Link = tuple[Node, Node, str]
"""From, to, and through which process."""

LOSSES: Node = ("balance", "Losses and surplus")
GAINS: Node = ("balance", "Ambient heat and other gains")
SPILL: Node = ("balance", "Spill")
_GREY = "#aab2bd"
_CROWDED = 35
_LARGE = 0.04
"""Of the widest band."""


def flows_section(
    views: Sequence[View], colors: Mapping[str, str], of_commodity: Mapping[str, str]
) -> Section:
    unit, cases = views[0].units["energy"], []
    # Labels with eight digits or more run into each other.
    scale, words = (1e6, "million ") if views[0]["Eouttot"].max(initial=0) >= 1e7 else (1, "")
    for view in views:
        links = [_thinned(flows(view, y)) for y in range(len(view.years))]
        lossy = "stores and lines show" if view["is_line"].any() else "a store shows"
        for year, found in zip(view.years, links, strict=True):
            chart = Chart(
                view.title(f"Energy flows in {year} ({words}{unit})"),
                [_trace(found, colors, of_commodity, unit, scale)] if found else [],
                note="From sources on the left, through commodities, to demands on the right. "
                f"Each band has the colour of its process; {lossy} only as a loss.",
                wide=True,
                height=min(300 + 11 * max(map(len, links)), 760),
                empty="No energy flows in this year.",
            )
            cases.append(Case([chart], year=year, region=view.region))
    return Section("Flows", cases)


def flows(view: View, y: int) -> dict[Link, float]:
    found: dict[Link, float] = defaultdict(float)
    gains: dict[int, dict[Node, float]] = defaultdict(lambda: defaultdict(float))
    for flow, energy in zip(view.flows, view.clean("flow_energy")[:, y], strict=True):
        node = ("commodity", flow.commodity)
        if flow.kind == "spill":
            found[("inflow", view["process"][flow.subprocess]), SPILL, ""] += energy
        elif flow.side == "in" and flow.is_primary:
            node = (
                "inflow" if flow.kind == "inflow" else "source",
                view["process"][flow.subprocess],
            )
        if node != ("commodity", OUTSIDE):
            gains[flow.subprocess][node] += flow.sign * energy
    parts = [
        (view["process"][s], *part) for s in sorted(gains) for part in _parts(view, s, gains[s])
    ]
    sizes: dict[str, float] = defaultdict(float)
    for process, *_, energy in parts:
        sizes[process] += energy
    largest = max((energy for *_, energy in parts), default=0)
    for process, source, target, energy in parts:
        colored = "" if target == LOSSES else process
        # A band between two commodities has no label, unless its process is a node of its own.
        is_unnamed = not {"source", "demand", "inflow"} & {source[0], target[0]}
        if is_unnamed and sizes[process] > _LARGE * largest:
            found[source, ("process", process), process] += energy
            found[("process", process), target, colored] += energy
        else:
            found[source, target, colored] += energy
    noise = PLAN_NOISE * max(found.values(), default=0)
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


def _parts(view: View, s: int, gains: Mapping[Node, float]) -> Iterator[tuple[Node, Node, float]]:
    """From what each commodity gains by a technology. Two directions show as their balance."""
    takes = {node: -gain for node, gain in gains.items() if gain < 0}
    gives = {node: gain for node, gain in gains.items() if gain > 0}
    process = view["process"][s]
    if view["output"][s] == OUTSIDE or (
        view["input"][s] == OUTSIDE and ("inflow", process) not in gains
    ):
        is_wanted = view.is_delivery[s] or (view.two_way[s] and view["input"][s] == OUTSIDE)
        yield from ((("source", process), node, energy) for node, energy in gives.items())
        for node, energy in takes.items():
            yield node, ("demand", process) if is_wanted else LOSSES, energy
        return
    taken, given = sum(takes.values()), sum(gives.values())
    for source, energy in takes.items():
        for target, made in gives.items():
            yield source, target, energy * made / max(taken, given)
        yield source, LOSSES, energy * max(1 - given / taken, 0)
    for target, made in gives.items():
        yield GAINS, target, made * max(1 - taken / given, 0)


def _trace(
    links: dict[Link, float],
    colors: Mapping[str, str],
    of_commodity: Mapping[str, str],
    unit: str,
    scale: float,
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

    def name(node: Node) -> str:
        return f"Inflow to {node[1]}" if node[0] == "inflow" else node[1]

    def story(source: Node, target: Node, process: str) -> str:
        route = f"{name(source)} → {name(target)}"
        return route if process in ("", source[1], target[1]) else f"{process}: {route}"

    def label(node: Node, size: float) -> str:
        # A process stands close before a commodity, which leaves no room for a figure.
        return name(node) if node[0] == "process" else f"{name(node)}  {number(size / scale)}"

    hover = "%{customdata}<extra></extra>"
    return {
        "type": "sankey",
        "node": {
            "label": [label(*each) for each in sizes.items()],
            "color": [color(*node) for node in sizes],
            "customdata": [f"{name(node)}: {amount(size, unit)}" for node, size in sizes.items()],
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
