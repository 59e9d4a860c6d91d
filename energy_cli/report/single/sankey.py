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
_GREY = "#aab2bd"
_CROWDED = 35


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
    (taken, taken_back), (made, made_back) = map(view.directions, ("Eintot", "Eouttot"))
    found: dict[Link, float] = defaultdict(float)
    for s, gains in enumerate(
        zip((made_back - taken)[:, y], (made - taken_back)[:, y], strict=True)
    ):
        for source, target, energy in _parts(view, s, *gains):
            process = "" if target == LOSSES else view["process"][s]
            found[source, target, process] += energy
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


def _parts(
    view: View, s: int, at_input: float, at_output: float
) -> Iterator[tuple[Node, Node, float]]:
    """From what either commodity gains by a technology. Two directions show as their balance."""
    source, target = ("commodity", view["input"][s]), ("commodity", view["output"][s])
    if source[1] == OUTSIDE and at_output >= 0:
        if target[1] != OUTSIDE:
            yield ("source", view["process"][s]), target, at_output
    elif source[1] == OUTSIDE:
        yield target, ("demand", view["process"][s]), -at_output
    elif target[1] == OUTSIDE and at_input > 0:
        yield ("source", view["process"][s]), source, at_input
    elif target[1] == OUTSIDE:
        yield source, ("demand", view["process"][s]) if view.is_delivery[s] else LOSSES, -at_input
    else:
        if at_input > at_output:
            source, target, at_input, at_output = target, source, at_output, at_input
        passed = max(min(-at_input, at_output), 0)
        if source != target:
            yield source, target, passed
        for node, rest in (source, at_input + passed), (target, at_output - passed):
            yield (GAINS, node, rest) if rest > 0 else (node, LOSSES, -rest)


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

    def story(source: Node, target: Node, process: str) -> str:
        route = f"{source[1]} → {target[1]}"
        return route if process in ("", source[1], target[1]) else f"{process}: {route}"

    hover = "%{customdata}<extra></extra>"
    return {
        "type": "sankey",
        "node": {
            "label": [f"{name}  {number(size / scale)}" for (_, name), size in sizes.items()],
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
