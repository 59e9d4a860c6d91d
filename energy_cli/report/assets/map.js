// The map: a patch for each region's price, a ring for its capacity, and a band for each line.
"use strict";

class RegionMap {
  static PRICES = ["#f3f3ea", "#ecdfbf", "#e2bc98"];
  static FINE_PRICES = ["#bcd7ec", "#f5f3e8", "#eab676"];
  static LOADING = ["#7b8a9e", "#8f4f74", "#c8102e"];
  static MOST_LABELLED = 12;

  constructor(data, choose) {
    this.data = data;
    this.choose = choose;
    this.card = document.getElementById("map");
    this.tip = this.card.querySelector(".tip");
    this.isVast = data.layout.isVast;
    this.priceColors = this.isVast ? RegionMap.FINE_PRICES : RegionMap.PRICES;
    this.isCrowded = data.regions.length > RegionMap.MOST_LABELLED;
  }

  static shape(tag, attributes = {}, children = []) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  }

  static blend(colors, share) {
    const position = Math.min(Math.max(share, 0), 1) * (colors.length - 1);
    const i = Math.min(Math.floor(position), colors.length - 2);
    return `color-mix(in srgb, ${colors[i + 1]} ${100 * (position - i)}%, ${colors[i]})`;
  }

  amount(value, quantity) {
    return `${Charts.format(value, 3)}\u00a0${this.data.units[quantity] ?? quantity}`;
  }

  draw(year, commodity, region) {
    const { layout, regions, years, layers } = this.data;
    const { shape } = RegionMap;
    this.layer = layers.find((layer) => layer.name === commodity);
    this.y = years.indexOf(Number(year));
    this.chosen = regions.indexOf(region);
    this.measure();
    const svg = this.card.querySelector("svg");
    svg.setAttribute("viewBox", `0 0 ${layout.size.join(" ")}`);
    svg.classList.toggle("dense", this.isCrowded);
    svg.classList.toggle("vast", this.isVast);
    const each = (part) => regions.map((_, r) => this.asRegion(r, part.call(this, r)));
    const chosen = this.chosen < 0 ? [] : [shape("polygon", { class: "chosen", points: layout.patches[this.chosen] })];
    this.occupied = [];
    const bands = this.bands();
    const marks = [...bands.map(({ group }) => group), ...each(this.ring), ...(this.isVast ? [] : each(this.label))];
    const flows = bands.filter(({ net }) => net && bands.length <= RegionMap.MOST_LABELLED)
      .flatMap(({ middle, size, net }) => this.beside(middle, size, { flow: this.amount(Math.abs(net), "energy") }));
    svg.replaceChildren(...each(this.patch), ...chosen, ...marks, ...flows, ...this.scaleBar());
    this.card.querySelector("h3").textContent = `Map of ${commodity} in ${year}`;
    this.card.querySelector(".note").textContent = this.note();
    this.card.querySelector(".map-legend").replaceChildren(...this.legend());
  }

  // Rings and bands keep one scale through the years, so that growth shows.
  measure() {
    const { plants, lines, prices } = this.layer;
    const total = (r, y) => plants.reduce((sum, plant) => sum + plant.capacity[r][y], 0);
    this.totals = this.data.regions.map((_, r) => total(r, this.y));
    this.largest = Math.max(...this.data.regions.flatMap((_, r) => this.data.years.map((_, y) => total(r, y))));
    this.strongest = Math.max(0, ...lines.flatMap((line) => line.capacity));
    this.prices = prices.map((byYear) => byYear[this.y]);
    // Among very many, a few extreme prices must not leave all others in one colour.
    const known = this.prices.filter(Number.isFinite).sort((a, b) => a - b);
    const extreme = this.isVast ? Math.floor(0.02 * known.length) : 0;
    const [low, high] = [known[extreme], known.at(-1 - extreme)];
    // Prices that hardly differ should not look as if they did.
    const padding = Math.max(0.1 * Math.max(Math.abs(low), Math.abs(high), 1e-9) - (high - low), 0) / 2;
    this.priceRange = known.length ? [low - padding, high + padding] : null;
  }

  note() {
    const { pixelsPerKm, unplaced, isMoved } = this.data.layout;
    const notes = [pixelsPerKm ? "Regions lie at their coordinates; their outlines are schematic."
      : "The layout is schematic: regions lie by the lines that join them."];
    if (pixelsPerKm && unplaced) notes.push(`Those without coordinates (${unplaced}) are placed by their lines.`);
    if (isMoved) notes.push("Close neighbours are moved apart.");
    const isAny = this.data.detailed.length === this.data.regions.length;
    return [...notes, isAny ? "Click a region to choose it." : "Point at a region or a line for its figures."].join(" ");
  }

  withTip(element, heading, rows) {
    element.onpointermove = ({ clientX, clientY }) => {
      const box = this.tip.parentElement.getBoundingClientRect();
      const texts = rows.map((row) => Charts.element("div", {}, row));
      this.tip.replaceChildren(Charts.element("strong", {}, [heading]), ...texts);
      this.tip.hidden = false;
      Object.assign(this.tip.style, { left: `${clientX - box.left + 14}px`, top: `${clientY - box.top + 14}px` });
    };
    element.onpointerleave = () => { this.tip.hidden = true; };
    return element;
  }

  static swatch(color) {
    const swatch = Charts.element("i", { className: "swatch" });
    swatch.style.background = color;
    return swatch;
  }

  asRegion(r, parts) {
    const name = this.data.regions[r];
    const group = RegionMap.shape("g", { class: "region" }, parts);
    if (this.data.detailed.includes(name)) group.onclick = () => this.choose(r === this.chosen ? "" : name);
    const price = this.prices[r] === null ? [] : [[`Mean price: ${this.amount(this.prices[r], "cost_energy")}`]];
    const plants = this.plantsIn(r).map(({ name, color, size }) =>
      [RegionMap.swatch(color), `${name}: ${this.amount(size, "power")}`]);
    return this.withTip(group, name, [...price, ...plants]);
  }

  plantsIn(r) {
    return this.layer.plants.map((plant) => ({ ...plant, size: plant.capacity[r][this.y] })).filter(({ size }) => size > 0);
  }

  radius(capacity) {
    const [least, none] = this.isVast ? [0.8, 0] : [4, 3];
    return capacity > 0 ? Math.max(this.data.layout.radius * Math.sqrt(capacity / this.largest), least) : none;
  }

  width(capacity) {
    const [widest, least] = this.isVast ? [5, 0.9] : [this.isCrowded ? 10 : 14, 1.5];
    return Math.max((widest * capacity) / (this.strongest || 1), least);
  }

  patch(r) {
    const patch = RegionMap.shape("polygon", { class: "patch", points: this.data.layout.patches[r] });
    if (this.prices[r] !== null) {
      const [low, high] = this.priceRange;
      patch.style.fill = RegionMap.blend(this.priceColors, (this.prices[r] - low) / (high - low));
    }
    return [patch];
  }

  ring(r) {
    const [cx, cy] = this.data.layout.places[r];
    const radius = this.radius(this.totals[r]);
    this.occupy([cx, cy], 0.8 * radius);
    let passed = 0;
    const arcs = this.plantsIn(r).map(({ color, size }) => {
      const share = size / this.totals[r];
      passed += share;
      return RegionMap.shape("circle", {
        cx, cy, r: 0.68 * radius, fill: "none", stroke: color, "stroke-width": 0.64 * radius,
        pathLength: 1, "stroke-dasharray": `${share} 1`, transform: `rotate(${360 * (passed - share) - 90} ${cx} ${cy})`,
      });
    });
    return [RegionMap.shape("circle", { class: "hub", cx, cy, r: radius + (this.isVast ? 0.4 : 1.5) }), ...arcs];
  }

  label(r) {
    const name = this.data.regions[r];
    const most = this.isCrowded ? 13 : 24;
    const price = this.prices[r];
    const texts = { name: name.length > most ? `${name.slice(0, most - 1)}…` : name };
    if (price !== null) texts.price = this.isCrowded ? Charts.format(price, 3) : this.amount(price, "cost_energy");
    return this.beside(this.data.layout.places[r], this.radius(this.totals[r]), texts);
  }

  occupy([x, y], halfWidth, halfHeight = halfWidth, weight = 10) {
    if (!this.isVast) this.occupied.push({ x, y, halfWidth, halfHeight, weight });
  }

  // Lines of text, by their class, on the side of a mark where they hide the least.
  beside([x, y], radius, texts) {
    const lines = Object.entries(texts);
    const size = this.isCrowded ? 11 : 14;
    const halfWidth = 0.31 * size * Math.max(...lines.map(([, text]) => text.length)) + 2;
    const halfHeight = 0.6 * size * lines.length;
    const [width, height] = this.data.layout.size;
    const overlap = (a, b, reach) => Math.max(reach - Math.abs(a - b), 0);
    const spots = [90, 270, 0, 180, 45, 135, 315, 225].map((degrees) => {
      const [dx, dy] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
      const spot = [x + dx * (radius + 4 + halfWidth), y + dy * (radius + 4 + halfHeight)];
      const hidden = this.occupied.reduce((sum, box) => sum + box.weight
        * overlap(spot[0], box.x, halfWidth + box.halfWidth) * overlap(spot[1], box.y, halfHeight + box.halfHeight), 0);
      const isCut = Math.abs(spot[0] - width / 2) + halfWidth > width / 2 || Math.abs(spot[1] - height / 2) + halfHeight > height / 2;
      return { spot, cost: hidden + 1e6 * isCut };
    });
    const { spot } = spots.reduce((best, next) => (next.cost < best.cost ? next : best));
    this.occupy(spot, halfWidth, halfHeight);
    return lines.map(([kind, text], i) =>
      RegionMap.shape("text", { x: spot[0], y: spot[1] - halfHeight + size * (0.95 + 1.2 * i), class: kind }, [text]));
  }

  linesInService() {
    return this.layer.lines.filter((line) => ["capacity", "forward", "reverse"].some((key) => line[key][this.y] > 0));
  }

  bands() {
    const lines = this.linesInService();
    const route = (line) => String(line.ends.toSorted((a, b) => a - b));
    const routes = new Map(lines.map((line) => [route(line), []]));
    for (const line of lines) routes.get(route(line)).push(line);
    // The fullest come last, and so lie on top.
    return lines.toSorted((a, b) => (this.isVast ? a.loading[this.y] - b.loading[this.y] : 0)).map((line) => {
      const parallel = routes.get(route(line));
      const offset = (parallel.indexOf(line) - (parallel.length - 1) / 2) * (this.isVast ? 2 : this.width(this.strongest) + 8);
      return this.band(line, offset);
    });
  }

  band(line, offset) {
    const { shape } = RegionMap;
    const { y } = this;
    const [first, second] = line.ends.toSorted((a, b) => a - b);
    const [[x1, y1], [x2, y2]] = [first, second].map((r) => this.data.layout.places[r]);
    const length = Math.hypot(x2 - x1, y2 - y1) || 1;
    const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
    const along = (length + this.radius(this.totals[first]) - this.radius(this.totals[second])) / 2;
    const [mx, my] = [x1 + along * dx - offset * dy, y1 + along * dy + offset * dx];
    const width = this.width(line.capacity[y]);
    const net = (line.forward[y] - line.reverse[y]) * (line.ends[0] === first ? 1 : -1);
    const parts = [shape("path", { d: `M${x1},${y1} Q${mx - offset * dy},${my + offset * dx} ${x2},${y2}`, fill: "none", "stroke-width": width })];
    for (let at = 0; at < length; at += 8) {
      this.occupy([x1 + at * dx - offset * dy, y1 + at * dy + offset * dx], width / 2, width / 2, 1);
    }
    const size = 0.75 * width + (this.isCrowded ? 3.5 : 6);
    if (net && !this.isVast) {
      this.occupy([mx, my], 0.7 * size);
      const turn = (Math.atan2(net * dy, net * dx) * 180) / Math.PI;
      parts.push(shape("path", { class: "head", d: `M${size},0 L${-0.7 * size},${size} v${-2 * size} z`, transform: `translate(${mx} ${my}) rotate(${turn})` }));
    }
    const group = shape("g", { class: "band" }, parts);
    group.classList.toggle("faint", this.chosen >= 0 && !line.ends.includes(this.chosen));
    group.style.color = RegionMap.blend(RegionMap.LOADING, line.loading[y] ?? 0);
    const [from, to] = line.ends.map((r) => this.data.regions[r]);
    const facts = [
      [line.isPeak[y] ? "Peak flow" : "Capacity", line.capacity, "power"], [`${from} → ${to}`, line.forward, "energy"], [`${to} → ${from}`, line.reverse, "energy"],
      ["Mean loading", line.loading.map((share) => share && 100 * share), "%"], ["Full for", line.congested_hours, "h"], ["Congestion rent", line.rent, "money"],
    ].filter(([, values]) => values[y] !== null);
    this.withTip(group, line.name, facts.map(([text, values, unit]) => [`${text}: ${this.amount(values[y], unit)}`]));
    return { group, middle: [mx, my], size, net };
  }

  // 1, 2 or 5 times a power of ten, and no larger.
  static round(value) {
    const power = 10 ** Math.floor(Math.log10(value));
    return power * [5, 2, 1].find((factor) => factor * power <= value * (1 + 1e-9));
  }

  scaleBar() {
    const { pixelsPerKm, size } = this.data.layout;
    if (!pixelsPerKm) return [];
    const km = RegionMap.round(110 / pixelsPerKm);
    const [x, y] = [8, size[1] - 8];
    return [
      RegionMap.shape("path", { class: "scale", d: `M${x},${y - 5} v5 h${km * pixelsPerKm} v-5` }),
      RegionMap.shape("text", { x: x + (km * pixelsPerKm) / 2, y: y - 8, class: "flow" }, [this.amount(km, "km")]),
    ];
  }

  legend() {
    const { element } = Charts;
    const heading = (text) => element("h4", {}, [text]);
    const note = (text) => element("p", { className: "note" }, [text]);
    const ramp = (colors, ...ends) => {
      const bar = element("div", { className: "ramp" });
      bar.style.background = `linear-gradient(to right, ${colors})`;
      return [bar, element("p", { className: "note ends" }, ends.map((end) => element("span", {}, [end])))];
    };
    const parts = [];
    const plants = this.layer.plants
      .map((plant) => ({ ...plant, size: plant.capacity.reduce((sum, byYear) => sum + byYear[this.y], 0) }))
      .filter(({ size }) => size > 0);
    if (plants.length) {
      const row = ({ name, color, size }) => element("p", { className: "ends" },
        [element("span", {}, [RegionMap.swatch(color), name]), element("span", {}, [Charts.format(size, 3)])]);
      parts.push(heading(`Capacity (${this.data.units.power})`), ...plants.map(row));
      parts.push(note(`A ring's area is its capacity. The largest is ${this.amount(Math.max(...this.totals), "power")}.`));
    }
    if (this.priceRange) {
      parts.push(heading(`Mean price (${this.data.units.cost_energy})`));
      const [low, high] = this.priceRange.map((price) => Charts.format(price, 3));
      parts.push(...ramp(this.priceColors, ...(this.isVast ? [`${low} or less`, `${high} or more`] : [low, high])));
    }
    const lines = this.linesInService();
    if (lines.length) {
      const widest = this.amount(Math.max(...lines.map((line) => line.capacity[this.y])), "power");
      parts.push(heading("Mean loading of lines"), ...ramp(RegionMap.LOADING, "0 %", "100 %"));
      parts.push(note(`A line's width is its capacity, up to ${widest}.${this.isVast ? "" : " The arrow is the year's net flow."}`));
    }
    return parts;
  }
}
