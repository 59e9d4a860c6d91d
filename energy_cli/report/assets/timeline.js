// The time axis. Unbroken stretches of steps lie side by side, with a marked gap between them.
"use strict";

class Timeline {
  static MOST_POINTS = 750;
  static MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

  // `dt`, `w` and `energyPerPower` are each one number, or one for each step.
  constructor({ steps, isDated, blockStarts, periods, dt, w, energyPerPower }) {
    const byStep = (value) => (Array.isArray(value) ? Float64Array.from(value) : new Float64Array(steps.length).fill(value));
    Object.assign(this, { steps, isDated, count: steps.length, energyPerPower: byStep(energyPerPower) });
    // The length and the weight of all steps, or null where they differ.
    [this.dt, this.w] = [dt, w].map((value) => (Array.isArray(value) ? null : value));
    const weights = byStep(w);
    this.hours = byStep(dt).map((length, i) => length * weights[i]);
    const starts = Object.keys(periods).map(Number);
    this.periods = starts.map((start, i) => ({ name: periods[start], range: [start, starts[i + 1] ?? this.count] }));
    this.blocks = blockStarts.map((start, i) => [start, blockStarts[i + 1] ?? steps.length]);
    this.gap = Math.min(0.025, 0.25 / this.blocks.length) * this.count;
    // Where each step begins. It is one unit wide.
    this.x = this.blocks.flatMap(([start, end], block) =>
      Array.from({ length: end - start }, (_, i) => start + i + block * this.gap));
    this.dates = isDated ? steps.map((seconds) => new Date(seconds * 1000)) : [];
    const year = 366 * 86400;
    this.showsYear = isDated && steps.some((step) => Math.abs(step - steps[0]) >= year);
  }

  day(i) {
    const date = this.dates[i];
    const year = this.showsYear ? ` ${date.getUTCFullYear()}` : "";
    return `${date.getUTCDate()} ${Timeline.MONTHS[date.getUTCMonth()]}${year}`;
  }

  periodOf(i) {
    return this.periods.findLast(({ range }) => range[0] <= i);
  }

  label(i) {
    if (!this.isDated) return String(this.steps[i]);
    return `${this.day(i)} ${this.dates[i].toISOString().slice(11, 16)}`;
  }

  describe([start, end], name = (i) => this.label(i)) {
    const [first, last] = [name(start), name(end - 1)];
    const prefix = this.isDated ? "" : first === last ? "Step " : "Steps ";
    return prefix + (first === last ? first : `${first} – ${last}`);
  }

  // What the Period list offers: the model's periods, each stretch, and long ones week by week.
  choices() {
    const week = Math.max(Math.round(168 / (this.dt ?? 1)), 24);
    const parts = this.blocks.flatMap(([start, end]) =>
      Timeline.cut(start, end, end - start > 2 * week ? week : end - start));
    const name = this.isDated ? (i) => this.day(i) : undefined;
    const isPeriod = (range) => String(this.periodOf(range[0])?.range) === String(range);
    const named = parts.filter((range) => !isPeriod(range)).map((range) => ({ range, name: this.describe(range, name) }));
    return [{ range: [0, this.count], name: "All" }, ...this.periods, ...(parts.length > 1 ? named : [])];
  }

  // The known values, highest first, against the hours of the year that they last.
  duration(values) {
    const order = Uint32Array.from(values.keys()).filter((i) => Number.isFinite(values[i]));
    order.sort((a, b) => values[b] - values[a]);
    let elapsed = 0;
    const x = [0, ...Array.from(order, (i) => (elapsed += this.hours[i]))];
    const sorted = Array.from(order, (i) => values[i]);
    return { x, y: sorted.length ? [sorted[0], ...sorted] : [] };
  }

  static cut(start, end, size) {
    return Array.from({ length: Math.ceil((end - start) / size) }, (_, i) =>
      [start + i * size, Math.min(start + (i + 1) * size, end)]);
  }

  stepsBetween(left, right) {
    const start = this.x.findIndex((x) => x + 1 > left);
    const end = this.x.findLastIndex((x) => x < right) + 1;
    return start >= 0 && end > start ? [start, end] : null;
  }

  // More steps than the screen can show are drawn as means, over whole days where that fits.
  binSize(count) {
    const least = Math.ceil(count / Timeline.MOST_POINTS);
    const day = this.dt ? 24 / this.dt : NaN;
    if (least === 1 || !Number.isInteger(day)) return least;
    return least > day / 4 ? Math.ceil(least / day) * day
      : Array.from({ length: day }, (_, i) => i + 1).find((size) => size >= least && day % size === 0);
  }

  // The points to draw. Each stretch is padded to its edges, and a point without steps breaks it.
  view([from, to]) {
    const size = this.binSize(to - from);
    const blocks = this.blocks
      .map(([start, end]) => [Math.max(start, from), Math.min(end, to)])
      .filter(([start, end]) => start < end);
    const edges = blocks.map(([start, end]) => [this.x[start], this.x[end - 1] + 1]);
    const points = blocks.flatMap(([start, end], b) => {
      const [left, right] = edges[b];
      const bins = Timeline.cut(start, end, size);
      return [
        ...(b ? [{ x: left - 0.002 }] : []),
        { x: left, bin: bins[0] },
        ...bins.map((bin) => ({ x: this.x[bin[0]] + (bin[1] - bin[0]) / 2, bin })),
        { x: right, bin: bins.at(-1) },
        ...(b < blocks.length - 1 ? [{ x: right + 0.002 }] : []),
      ];
    });
    // Steps count by the hours that they stand for.
    const mean = (values, [start, end]) => {
      const hours = this.hours.subarray(start, end);
      return hours.reduce((sum, h, i) => sum + h * values[start + i], 0) / hours.reduce((sum, h) => sum + h, 0);
    };
    return {
      size, blocks, edges, points,
      x: points.map((point) => point.x),
      sample: (values) => points.map(({ bin }) => (bin ? mean(values, bin) : null)),
    };
  }

  ticks({ blocks }, most) {
    const indices = blocks.flatMap(([start, end]) => Timeline.cut(start, end, 1).map(([i]) => i));
    const byDay = (i) => this.day(i);
    const starts = (part) => indices.filter((i) => !i || part(this.dates[i]) !== part(this.dates[i - 1]));
    const choices = [[blocks.map(([start]) => start), this.isDated ? byDay : (i) => this.label(i)]];
    if (this.isDated) {
      choices.push([starts((date) => date.getUTCMonth()), byDay], [starts((date) => date.getUTCDate()), byDay]);
    }
    choices.push([indices, (i) => this.label(i)]);
    const begun = this.periods.map(({ range }) => range[0]).filter((i) => i >= indices[0] && i <= indices.at(-1));
    const byPeriod = begun.length > 1 && [begun, (i) => this.periodOf(i).name];
    const [candidates, name] = byPeriod || (choices.find(([found]) => found.length >= 3) ?? choices.at(-1));
    const stride = Math.ceil(candidates.length / most);
    const chosen = candidates.filter((_, i) => i % stride === 0);
    // A little off the points, or Plotly would head their hover with the tick's shorter text.
    return { tickvals: chosen.map((i) => this.x[i] + 0.1), ticktext: chosen.map(name) };
  }

  layout(view, width) {
    const { edges, points } = view;
    const names = points.map(({ x, bin }) => [x.toFixed(3), bin ? this.describe(bin) : "Not modelled"]);
    const gaps = edges.slice(1).map(([left], i) => ({
      type: "rect", x0: edges[i][1], x1: left, yref: "paper", y0: 0, y1: 1,
      fillcolor: "#e9ecf1", line: { width: 0 },
    }));
    return {
      shapes: gaps, hovermode: "x unified", hoverdistance: -1, dragmode: "zoom",
      margin: { l: 76, r: 24 },
      xaxis: {
        ...this.ticks(view, Math.max(Math.floor(width / 85), 3)),
        range: [edges[0][0], edges.at(-1)[1]], fixedrange: false, ticks: "outside", tickcolor: "#c3cbd6",
        hoverformat: ".3f", labelalias: Object.fromEntries(names), spikethickness: 1, spikecolor: "#5b6777",
      },
    };
  }
}
