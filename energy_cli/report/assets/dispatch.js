// The charts of time series: dispatch, storage level, price, and the price's duration curve.
"use strict";

class Dispatch {
  constructor(data, redraw) {
    this.data = data;
    this.redraw = redraw;
    this.timeline = new Timeline(data);
    this.periods = this.timeline.periods();
    this.range = this.periods[0].range;
    const period = document.getElementById("period");
    period.append(...this.periods.map(({ name }, i) => new Option(name, i)));
    period.append(Object.assign(new Option("Zoomed in", "zoom"), { hidden: true }));
    period.onchange = () => this.show(this.periods[period.value]?.range ?? this.range);
    for (const id of ["view", "quantity"]) document.getElementById(id).onchange = redraw;
  }

  show(range) {
    this.range = range;
    const known = this.periods.findIndex((period) => String(period.range) === String(range));
    document.getElementById("period").value = known < 0 ? "zoom" : known;
    this.redraw();
  }

  // The inverse of `_Shapes.pack` in single/time_series.py.
  async unpack(packed) {
    const { count } = this.timeline;
    if (!packed) return new Float64Array(count);
    const [shape, scale] = packed;
    const bytes = Uint8Array.from(atob(this.data.shapes[shape]), (sign) => sign.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer());
    const bits = new Uint32Array(count).map((_, i) =>
      (planes[i] << 8) | (planes[count + i] << 16) | (planes[2 * count + i] << 24));
    return Float64Array.from(new Float32Array(bits.buffer), (value) => value * scale);
  }

  unpackAll(entries, y) {
    const present = entries.filter((entry) => entry.years[y]);
    return Promise.all(present.map(async (entry) => ({ ...entry, values: await this.unpack(entry.years[y]) })));
  }

  async draw(year, name) {
    const commodity = this.data.commodities.find((candidate) => candidate.name === name);
    if (!commodity) return;
    const y = this.data.years.indexOf(Number(year));
    const [supply, demand, use, level] = await Promise.all(
      ["supply", "demand", "use", "level"].map((part) => this.unpackAll(commodity[part], y)));
    const prices = await Promise.all((commodity.price ?? []).map((packed) => this.unpack(packed)));
    this.view = this.timeline.view(this.range);
    const subject = `${name} in ${year}`;
    await this.drawFlows(subject, supply, demand, use);
    await this.drawLevel(subject, level);
    await this.drawPrice(subject, prices[y], commodity.color);
    await this.drawDuration(name, prices, y);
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

  drawFlows(subject, supply, demand, use) {
    const view = document.getElementById("view").value;
    const quantity = document.getElementById("quantity").value;
    const unit = this.data.units[quantity];
    const factor = quantity === "energy" ? this.data.energyPerPower : 1;
    const areas = (entries, sign = 1) => entries.map((entry) => this.area(entry, unit, sign * factor));
    const notes = [];
    const traces = areas(view === "consumption" ? [...demand, ...use] : supply);
    if (view === "balance" && use.length) {
      const isNew = (trace) => !supply.some((entry) => entry.name === trace.name);
      traces.push(...areas(use, -1).map((trace) => ({ ...trace, showlegend: isNew(trace) })));
      notes.push("Supply is above the axis; what is converted, stored or discarded is below it.");
    }
    if (view !== "consumption" && demand.length) {
      const values = demand[0].values.map((_, i) => demand.reduce((sum, entry) => sum + entry.values[i], 0));
      const line = this.line({ name: "Demand", color: Charts.INK, values }, unit, factor);
      const halo = { showlegend: false, hovertemplate: "", hoverinfo: "skip", line: { color: "#fff", width: 3.5 } };
      traces.push(Charts.merged(line, halo), line);
    }
    if (quantity === "energy" && this.data.w !== 1) {
      notes.push(`Each step counts ${Charts.format(this.data.w)} times, so that the steps make up a year.`);
    }
    if (this.view.blocks.length > 1) notes.push("Grey bands are time that is not modelled.");
    if (!traces.length) notes.splice(0, notes.length, "None flows in this year.");
    const heading = { balance: "Dispatch", production: "Production", consumption: "Consumption" }[view];
    const axis = `${quantity === "energy" ? "Energy a step" : "Power"} (${unit})`;
    return this.drawOverTime("dispatch", `${heading} of ${subject}`, notes, traces, axis);
  }

  drawLevel(subject, level) {
    const unit = this.data.units.energy;
    const traces = level.map((entry) => this.area(entry, unit));
    return this.drawOverTime("level", `Storage level of ${subject}`, [], traces, `Stored (${unit})`);
  }

  drawPrice(subject, values, color) {
    const unit = this.data.units.cost_energy;
    const traces = values?.some(Number.isFinite) ? [this.line({ name: "Price", color, values }, unit)] : [];
    const { notes, layout } = this.withoutPeaks(traces);
    return this.drawOverTime("price", `Price of ${subject}`, notes, traces, `Price (${unit})`, layout);
  }

  // A few scarce hours would flatten all the others.
  withoutPeaks(traces) {
    const sorted = traces.map((trace) => Float64Array.from(trace.y.filter(Number.isFinite)).sort());
    const usual = Math.max(0, ...sorted.map((values) => values[Math.floor(0.95 * values.length)]));
    const peak = Math.max(...sorted.map((values) => values.at(-1)));
    if (usual <= 0 || peak < 4 * usual) return { notes: [], layout: {} };
    const lowest = Math.min(0, ...sorted.map((values) => values[0]));
    const highest = `${Charts.format(peak, 3)} ${this.data.units.cost_energy}`;
    return {
      notes: [`The axis cuts off peaks of up to ${highest}.`],
      layout: { yaxis: { range: [lowest - 0.03 * usual, 1.5 * usual] } },
    };
  }

  caption(id, title, notes) {
    const plot = document.getElementById(id);
    plot.parentElement.querySelector("h3").textContent = title;
    plot.parentElement.querySelector(".note").textContent = notes.join(" ");
    return plot;
  }

  async drawOverTime(id, title, notes, traces, axis, extra = {}) {
    const { dt, isDated } = this.data;
    const { size } = this.view;
    const means = `Means over ${Charts.format(size * dt)} h: choose a period, or zoom in, to see every step.`;
    const plot = this.caption(id, title, size > 1 && traces.length ? [...notes, means] : notes);
    plot.hidden = !traces.length;
    plot.parentElement.hidden = plot.hidden && id !== "dispatch";
    if (plot.hidden) return Charts.clear(plot);
    const titles = { x: `${isDated ? "Time" : "Time step"} (${Charts.format(dt)} h a step)`, y: axis };
    const layout = Charts.merged(this.timeline.layout(this.view, plot.clientWidth), extra);
    await Charts.draw(plot, { traces, layout, titles }, { withNumbers: false, withLegend: id !== "price" });
    plot.removeAllListeners("plotly_relayout");
    plot.on("plotly_relayout", (change) => {
      if (change["xaxis.autorange"]) this.show(this.periods[0].range);
      if (!("xaxis.range[0]" in change)) return;
      this.show(this.timeline.stepsBetween(change["xaxis.range[0]"], change["xaxis.range[1]"]) ?? this.range);
    });
  }

  drawDuration(name, prices, chosen) {
    const { years, dt, w, digits, units } = this.data;
    const traces = prices.flatMap((values, y) => {
      const sorted = Array.from(values.filter(Number.isFinite).sort().reverse());
      if (!sorted.length) return [];
      const lightness = 80 - (45 * y) / Math.max(years.length - 1, 1);
      const color = y === chosen ? "#e07b39" : `hsl(215, 45%, ${lightness}%)`;
      return [{
        type: "scatter", mode: "lines", name: String(years[y]), meta: units.cost_energy,
        x0: 0, dx: dt * w, y: [sorted[0], ...sorted], zorder: Number(y === chosen),
        line: { color, width: y === chosen ? 2.5 : 1.5, shape: "vh" },
        hovertemplate: `%{fullData.name}: <b>%{y:,.${digits}~r} %{meta}</b> or more for %{x:,.0f} h<extra></extra>`,
      }];
    });
    const { notes, layout } = this.withoutPeaks(traces);
    const about = traces.length ? "Each year's hours, dearest first." : "It has no price.";
    const plot = this.caption("duration", `Price duration curve of ${name}`, [about, ...notes]);
    plot.hidden = !traces.length;
    if (plot.hidden) return Charts.clear(plot);
    const titles = { x: "Hours of the year (h)", y: `Price (${units.cost_energy})` };
    return Charts.draw(plot, { traces, layout, titles });
  }
}
