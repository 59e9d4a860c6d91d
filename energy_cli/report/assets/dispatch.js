// The charts of time series: dispatch, storage level, price and line flow, and duration curves.
"use strict";

class Dispatch {
  constructor(data, redraw) {
    this.data = data;
    this.redraw = redraw;
    this.timeline = new Timeline(data);
    this.choices = this.timeline.choices();
    this.range = this.choices[0].range;
    const period = document.getElementById("period");
    period.append(...this.choices.map(({ name }, i) => new Option(name, i)));
    period.append(Object.assign(new Option("Zoomed in", "zoom"), { hidden: true }));
    period.onchange = () => this.show(this.choices[period.value]?.range ?? this.range);
    for (const select of document.querySelectorAll("#view, #quantity, #line")) select.onchange = redraw;
  }

  show(range) {
    this.range = range;
    const known = this.choices.findIndex((period) => String(period.range) === String(range));
    document.getElementById("period").value = known < 0 ? "zoom" : known;
    this.redraw();
  }

  // The inverse of `_Shapes.pack` in single/time_series.py.
  async unpack(packed) {
    if (!packed) return new Float64Array(this.timeline.count);
    const [shape, scale] = packed;
    const bytes = Uint8Array.from(atob(this.data.shapes[shape]), (sign) => sign.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer());
    const count = planes.length / 3;
    const bits = new Uint32Array(count).map((_, i) =>
      (planes[i] << 8) | (planes[count + i] << 16) | (planes[2 * count + i] << 24));
    const values = new Float32Array(bits.buffer);
    const stride = this.timeline.count / count;
    return new Float64Array(this.timeline.count).map((_, i) => values[Math.floor(i / stride)] * scale);
  }

  unpackAll(entries, y) {
    const present = entries.filter((entry) => entry.years[y]);
    return Promise.all(present.map(async (entry) => ({ ...entry, values: await this.unpack(entry.years[y]) })));
  }

  async draw(year, name, region) {
    const place = this.data.places.find((candidate) => candidate.region === (region ?? null));
    const nothing = { supply: [], demand: [], use: [], level: [], inflow: [], spill: [] };
    const commodity = place.commodities.find((candidate) => candidate.name === name) ?? nothing;
    const y = this.data.years.indexOf(Number(year));
    const [supply, demand, use, level, inflow, spill] = await Promise.all(
      Object.keys(nothing).map((part) => this.unpackAll(commodity[part], y)));
    const prices = await Promise.all((commodity.price ?? []).map((packed) => this.unpack(packed)));
    this.view = this.timeline.view(this.range);
    const subject = `${name} in ${year}${place.suffix}`;
    const kept = `To keep this page small, it holds a region's flows only as means over ${Charts.format(place.stride * this.timeline.dt)} h.`;
    const coarse = place.stride > this.view.size ? [kept] : [];
    const pooled = region === "" ? ["The mean over the regions, weighted by their consumption."] : [];
    await this.drawFlows(subject, supply, demand, use, coarse);
    await this.drawLevel(subject, level, coarse);
    await this.drawInflow(subject, inflow, spill, coarse);
    await this.drawPrice(subject, prices[y], commodity.color, pooled);
    await this.drawDuration(name + place.suffix, prices, y, pooled);
    if (this.data.lines.length) await this.drawLine(y, region);
  }

  line({ name, color, values }, unit, factor = 1) {
    return {
      type: "scatter", mode: "lines", name, meta: unit, x: this.view.x,
      y: this.view.sample(values).map((value) => (Number.isFinite(value) ? value * factor : null)),
      line: { color, width: 1.5, shape: "hvh" },
      hovertemplate: `%{y:,.${this.data.digits}~r} %{meta}`,
    };
  }

  area(entry, unit, factor = 1) {
    const trace = this.line(entry, unit, factor);
    const stackgroup = factor < 0 ? "below" : "above";
    return Charts.merged(trace, { stackgroup, fillcolor: entry.color, line: { width: 0 } });
  }

  drawFlows(subject, supply, demand, use, remarks) {
    const view = document.getElementById("view").value;
    const quantity = document.getElementById("quantity").value;
    const unit = this.data.units[quantity];
    const inUnit = (power) => (quantity === "energy" ? power.map((p, i) => p * this.timeline.energyPerPower[i]) : power);
    const areas = (entries, sign = 1) => entries.map((entry) => this.area({ ...entry, values: inUnit(entry.values) }, unit, sign));
    const notes = [...remarks];
    const traces = areas(view === "consumption" ? [...demand, ...use] : supply);
    if (view === "balance" && use.length) {
      const isNew = (trace) => !supply.some((entry) => entry.name === trace.name);
      traces.push(...areas(use, -1).map((trace) => ({ ...trace, showlegend: isNew(trace) })));
      notes.push("Supply is above the axis; what is converted, stored, sent away or lost is below it.");
    }
    if (view !== "consumption" && demand.length) {
      const values = demand[0].values.map((_, i) => demand.reduce((sum, entry) => sum + entry.values[i], 0));
      const line = this.line({ name: "Demand", color: Charts.INK, values: inUnit(values) }, unit);
      const halo = { showlegend: false, hovertemplate: "", hoverinfo: "skip", line: { color: "#fff", width: 3.5 } };
      traces.push(Charts.merged(line, halo), line);
    }
    if (quantity === "energy" && this.timeline.w !== 1) {
      const times = this.timeline.w ? `${Charts.format(this.timeline.w)} times` : "as often as it occurs";
      notes.push(`Each step counts ${times}, so that the steps make up a year.`);
    }
    const bands = this.timeline.periods.length ? "part periods, or are" : "are";
    if (this.view.blocks.length > 1) notes.push(`Grey bands ${bands} time that is not modelled.`);
    if (!traces.length) notes.splice(0, notes.length, "None flows in this year.");
    const heading = { balance: "Dispatch", production: "Production", consumption: "Consumption" }[view];
    const axis = `${quantity === "energy" ? "Energy a step" : "Power"} (${unit})`;
    return this.drawOverTime("dispatch", `${heading} of ${subject}`, notes, traces, axis);
  }

  drawLevel(subject, level, remarks) {
    const unit = this.data.units.energy;
    const traces = level.map((entry) => this.area(entry, unit));
    return this.drawOverTime("level", `Storage level of ${subject}`, remarks, traces, `Stored (${unit})`);
  }

  drawInflow(subject, used, spilt, remarks) {
    const unit = this.data.units.power;
    const spill = spilt.map((entry) => ({ ...entry, name: `${entry.name}, spilt`, color: "#aab2bd" }));
    const traces = [...used, ...spill].map((entry) => this.area(entry, unit));
    const notes = [spill.length ? "The grey part is spilt." : "None of it is spilt.", ...remarks];
    return this.drawOverTime("inflow", `Inflow to the stores of ${subject}`, notes, traces, `Inflow (${unit})`);
  }

  drawPrice(subject, values, color, remarks) {
    const unit = this.data.units.cost_energy;
    const traces = values?.some(Number.isFinite) ? [this.line({ name: "Price", color, values }, unit)] : [];
    const { notes, layout } = this.withoutPeaks(traces);
    return this.drawOverTime("price", `Price of ${subject}`, [...remarks, ...notes], traces, `Price (${unit})`, layout);
  }

  // A few hours of scarcity, or of glut, would flatten all the others.
  withoutPeaks(traces) {
    const sorted = traces.map((trace) => Float64Array.from(trace.y.filter(Number.isFinite)).sort());
    const at = (share) => sorted.map((values) => values[Math.round(share * (values.length - 1))]);
    const [lowest, low, high, highest] = [Math.min(0, ...at(0)), Math.min(0, ...at(0.05)), Math.max(0, ...at(0.95)), Math.max(0, ...at(1))];
    const usual = high - low;
    const [cutsLow, cutsHigh] = [-lowest, highest].map((extreme) => usual > 0 && extreme >= 4 * usual);
    if (!cutsLow && !cutsHigh) return { notes: [], layout: {} };
    const price = (value) => `${Charts.format(value, 3)} ${this.data.units.cost_energy}`;
    const cut = [cutsHigh && `peaks of up to ${price(highest)}`, cutsLow && `troughs down to ${price(lowest)}`];
    const range = [cutsLow ? low - usual / 2 : lowest - 0.03 * usual, cutsHigh ? high + usual / 2 : highest + 0.03 * usual];
    return { notes: [`The axis cuts off ${cut.filter(Boolean).join(" and ")}.`], layout: { yaxis: { range } } };
  }

  caption(id, title, notes) {
    const plot = document.getElementById(id);
    plot.parentElement.querySelector("h3").textContent = title;
    plot.parentElement.querySelector(".note").textContent = notes.join(" ");
    return plot;
  }

  async drawOverTime(id, title, notes, traces, axis, extra = {}) {
    const { dt, isDated } = this.timeline;
    const { size } = this.view;
    const means = `Means over ${dt ? `${Charts.format(size * dt)} h` : `${size} steps`}: choose a time, or zoom in, to see every step.`;
    const plot = this.caption(id, title, size > 1 && traces.length ? [...notes, means] : notes);
    plot.hidden = !traces.length;
    plot.parentElement.hidden = plot.hidden && id !== "dispatch";
    if (plot.hidden) return Charts.clear(plot);
    const length = dt ? `${Charts.format(dt)} h a step` : "steps of different lengths, drawn equally wide";
    const titles = { x: `${isDated ? "Time" : "Time step"} (${length})`, y: axis };
    const base = this.timeline.layout(this.view, plot.clientWidth);
    const layout = Charts.merged(base, { ...extra, shapes: [...base.shapes, ...(extra.shapes ?? [])] });
    await Charts.draw(plot, { traces, layout, titles }, { withNumbers: false, withLegend: !["price", "flow"].includes(id) });
    plot.removeAllListeners("plotly_relayout");
    plot.on("plotly_relayout", (change) => {
      if (change["xaxis.autorange"]) this.show(this.choices[0].range);
      if (!("xaxis.range[0]" in change)) return;
      this.show(this.timeline.stepsBetween(change["xaxis.range[0]"], change["xaxis.range[1]"]) ?? this.range);
    });
  }

  drawDuration(name, prices, chosen, remarks) {
    const { years, digits, units } = this.data;
    const traces = prices.flatMap((values, y) => {
      const curve = this.timeline.duration(values);
      if (!curve.y.length) return [];
      const lightness = 80 - (45 * y) / Math.max(years.length - 1, 1);
      const color = y === chosen ? "#e07b39" : `hsl(215, 45%, ${lightness}%)`;
      return [{
        type: "scatter", mode: "lines", name: String(years[y]), meta: units.cost_energy,
        ...curve, zorder: Number(y === chosen),
        line: { color, width: y === chosen ? 2.5 : 1.5, shape: "vh" },
        hovertemplate: `%{fullData.name}: <b>%{y:,.${digits}~r} %{meta}</b> or more for %{x:,.0f} h<extra></extra>`,
      }];
    });
    const { notes, layout } = this.withoutPeaks(traces);
    const about = traces.length ? ["Each year's hours, dearest first.", ...remarks] : ["It has no price."];
    const negative = (prices[chosen] ?? []).reduce((sum, price, i) => sum + (price < 0 ? this.timeline.hours[i] : 0), 0);
    if (negative) notes.push(`In ${years[chosen]} it is below zero for ${Charts.format(negative)} h.`);
    const plot = this.caption("duration", `Price duration curve of ${name}`, [...about, ...notes]);
    plot.hidden = !traces.length;
    if (plot.hidden) return Charts.clear(plot);
    const titles = { x: "Hours of the year (h)", y: `Price (${units.cost_energy})` };
    return Charts.draw(plot, { traces, layout, titles });
  }

  // The list offers the chosen region's lines that are in service, the busiest first.
  chosenLine(y, region) {
    const select = document.getElementById("line");
    const before = select.value;
    const offered = this.data.lines
      .filter((line) => (!region || line.regions.includes(region)) && (line.capacity[y] || line.energy[y]))
      .sort((a, b) => b.energy[y] - a.energy[y]);
    const line = offered.find(({ name }) => name === before) ?? offered[0];
    select.replaceChildren(...offered.map(({ name }) => new Option(name, name, false, name === line.name)));
    select.parentElement.hidden = !line;
    return line;
  }

  async drawLine(y, region) {
    const { years, units } = this.data;
    const line = this.chosenLine(y, region);
    const curve = document.getElementById("flow-duration");
    curve.parentElement.hidden = !line;
    if (!line) return this.drawOverTime("flow", "", [], []);
    const values = await this.unpack(line.years[y]);
    const [start, end] = line.ends;
    const limits = [1, ...(line.twoWay ? [-1] : [])].map((sign) => sign * line.capacity[y]);
    const reach = 1.08 * line.capacity[y];
    const layout = {
      shapes: limits.map((limit) => ({
        type: "line", xref: "paper", x0: 0, x1: 1, y0: limit, y1: limit, line: { color: "#c8102e", width: 1, dash: "dot" },
      })),
      yaxis: { range: [line.twoWay ? -reach : 0, reach] },
    };
    const directions = `Above the axis from ${start} to ${end}${line.twoWay ? `, below it from ${end} to ${start}` : ""}.`;
    const axis = `Power delivered (${units.power})`;
    const look = { fill: "tozeroy", fillcolor: "#c5d3e8" };
    const flow = { ...this.line({ name: "Flow", color: "#34508f", values }, units.power), ...look };
    const subject = `${line.name} in ${years[y]}`;
    await this.drawOverTime("flow", `Flow on ${subject}`, [directions, `The dots mark its ${line.isPeak[y] ? "peak flow" : "capacity"}.`], [flow], axis, layout);

    const trace = Charts.merged(flow, {
      ...this.timeline.duration(values), line: { shape: "vh" },
      hovertemplate: `<b>%{y:,.${this.data.digits}~r} %{meta}</b> or more for %{x:,.0f} h<extra></extra>`,
    });
    this.caption("flow-duration", `Flow duration curve of ${subject}`, ["The year's hours, sorted by their flow."]);
    const figure = { traces: [trace], layout: { ...layout, margin: { l: 76, r: 24 } }, titles: { x: "Hours of the year (h)", y: axis } };
    return Charts.draw(curve, figure, { withLegend: false });
  }
}
