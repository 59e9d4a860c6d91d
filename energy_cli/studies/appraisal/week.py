"""A typical week before and after."""

from collections.abc import Mapping

import numpy as np

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import titled
from energy_cli.report.blocks import Chart, Section, Trace
from energy_cli.report.pooling import by_technology
from energy_cli.report.traces import INK, numbers
from energy_cli.report.view import View
from energy_cli.scenario.parameters import OUTSIDE, STEP, YEAR
from energy_cli.scenario.timeline import Timeline
from energy_cli.studies.appraisal.bill import case_names
from energy_cli.studies.appraisal.case import Appraisal

WEEK = 168
Powers = dict[str, np.ndarray]


def week_section(case: Appraisal, colors: Mapping[str, str]) -> Section:
    timeline = Timeline(case.plan)
    if timeline.count < 2 or not case.against.indexes[STEP].equals(timeline.steps):
        return Section("A typical week", [])
    views = [View(by_technology(r.isel({YEAR: [0]}))) for r in (case.against, case.plan)]
    carrier = next(iter([*case.supplies, *views[1].active_commodities]), "")
    cases = [_powers(view, carrier) for view in views]
    steps = _typical(timeline, cases[1][0] | {"": cases[1][1]})
    stacks = [np.array([*powers.values(), 0 * use])[:, steps] for powers, use in cases]
    span = [
        1.05 * min(s.clip(max=0).sum(axis=0).min() for s in stacks),
        1.05 * max(s.clip(min=0).sum(axis=0).max() for s in stacks),
    ]
    charts = [
        _chart(
            f"{name}: {carrier}",
            *own,
            timeline,
            steps,
            span,
            colors,
            case.scenario.units.label("power"),
        )
        for name, own in zip(case_names(case), cases, strict=True)
    ]
    intro = "Supply is above the axis. What is stored, sold or let go is below it."
    is_week = timeline.dt[steps].sum() > 0.9 * WEEK
    if is_week and len(steps) < timeline.count:
        intro = f"The week that comes closest to the year's means. {intro}"
    return Section("A typical week" if is_week else "Through the day", charts, intro)


def _powers(view: View, carrier: str) -> tuple[Powers, np.ndarray]:
    """By process and step: what each gives, less what it takes. And what is used."""
    power = view.pooled["flow_power"].values[:, 0]
    made, taken = (view.of(carrier, side, power) for side in ("out", "in"))
    uses = ~view["storage"] & (view["is_demand"] | (view["output"] != OUTSIDE) | view["is_line"])
    return view.by_process(made - taken * ~uses[:, None]), taken[uses].sum(axis=0)


def _typical(timeline: Timeline, powers: Powers) -> np.ndarray:
    """Its steps. Weeks begin on Monday, or else every 168 hours. One without a gap is preferred."""
    begins = np.cumsum(timeline.dt) - timeline.dt
    firsts = np.flatnonzero(np.diff(begins // WEEK, prepend=-1) > 0)
    if timeline.is_dated:
        days = timeline.wall_clock.day_of_week.values
        mondays = np.flatnonzero((days == 0) & (np.roll(days, 1) != 0))
        firsts = mondays if mondays.size else firsts
    ends = np.searchsorted(begins, begins[firsts] + WEEK - 1e-6)
    weeks = [np.arange(first, end) for first, end in zip(firsts, ends, strict=True)]
    whole = [
        w for w in weeks if timeline.follows_on[w[1:]].all() and timeline.dt[w].sum() > WEEK - 1
    ]
    if not whole:
        return np.flatnonzero(begins < WEEK)
    sizes = abs(np.array(list(powers.values())))
    means = timeline.mean(sizes)
    return min(whole, key=lambda w: abs(np.average(sizes[:, w], 1, timeline.dt[w]) - means).sum())


def _chart(
    title: str,
    powers: Powers,
    use: np.ndarray,
    timeline: Timeline,
    steps: np.ndarray,
    span: list[float],
    colors: Mapping[str, str],
    unit: str,
) -> Chart:
    hours = np.append(0, np.cumsum(timeline.dt[steps]))

    def trace(name: str, values: np.ndarray) -> Trace:
        hover = "%{fullData.name}: <b>%{y:,.4~r} %{meta}</b><extra></extra>"
        points = {"x": hours, "y": numbers(values[[*steps, steps[-1]]]), "hovertemplate": hover}
        return {"type": "scatter", "mode": "lines", "name": name, "meta": unit, **points}

    traces: list[Trace] = []
    for side, sign in (("above", 1), ("below", -1)):
        for name, power in powers.items():
            part = sign * (sign * power).clip(min=0)
            if abs(part[steps]).max() > SAME_RESULT * span[1]:
                looks = {
                    "stackgroup": side,
                    "fillcolor": colors[name],
                    "line": {"width": 0, "shape": "hv"},
                }
                is_twin = any(other["name"] == name for other in traces)
                traces.append(trace(name, part) | looks | {"showlegend": not is_twin})
    traces.append(trace("Use", use) | {"line": {"color": INK, "width": 1.5, "shape": "hv"}})
    axis: dict[str, object] = {"showgrid": True}
    if timeline.is_dated:
        times = timeline.wall_clock[steps]
        firsts = np.flatnonzero(np.append(True, times.day[1:] != times.day[:-1]))
        axis |= {
            "tickvals": hours[firsts],
            "ticktext": [f"{times[t]:%a} {times[t].day} {times[t]:%b}" for t in firsts],
        }
        axis |= {"ticklabelposition": "outside right"}
    layout = {"xaxis": axis, "yaxis": {"range": span}}
    return Chart(
        title,
        traces,
        "" if timeline.is_dated else "Hours",
        titled("Power", unit),
        layout=layout,
        wide=True,
        height=250,
    )
