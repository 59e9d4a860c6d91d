// Draws a figure, {traces, layout, titles}, with the page's look, a legend and its numbers.
"use strict";

const Charts = (() => {
  const INK = "#1f2937";
  const MUTED = "#5b6777";
  const TEXT_KEYS = new Set([
    "name", "text", "label", "x", "y", "meta", "customdata", "hovertext", "ticktext", "categoryarray",
  ]);

  // Plotly reads tags and %{...} in any text. As entities, they are shown as they were written.
  function literal(value, isText = false) {
    if (typeof value === "string") {
      return isText ? value.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`) : value;
    }
    if (Array.isArray(value)) return value.map((item) => literal(item, isText));
    if (value?.constructor !== Object) return value;
    const entries = Object.entries(value);
    return Object.fromEntries(entries.map(([key, item]) => [key, literal(item, TEXT_KEYS.has(key))]));
  }

  function merged(base, extra) {
    const result = { ...base };
    for (const [key, value] of Object.entries(extra)) {
      const isNested = value?.constructor === Object && result[key]?.constructor === Object;
      result[key] = isNested ? merged(result[key], value) : value;
    }
    return result;
  }

  function element(tag, properties = {}, children = []) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const format = (value, digits = 4) =>
    value.toLocaleString("en-US", { maximumSignificantDigits: digits }).replace("-", "\u2212");

  const isHorizontal = (figure) => figure.traces[0]?.orientation === "h";

  // A Sankey's last labels stand to the right of it, and their width depends on the reader's fonts.
  function roomForLabels({ node, link }, font) {
    const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${font.size}px ${font.family}` });
    const last = node.label.filter((_, i) => !link.source.includes(i));
    return 16 + Math.max(0, ...last.map((label) => ruler.measureText(label).width));
  }

  function layoutOf(figure) {
    const axis = (text) => ({
      title: { text, standoff: 10, font: { size: 12.5, color: MUTED } },
      automargin: true, fixedrange: true, gridcolor: "#eef0f4", zerolinecolor: "#9aa5b4",
      exponentformat: "none", separatethousands: true, ticklabelstandoff: 4,
    });
    const [across, along] = isHorizontal(figure) ? ["y", "x"] : ["x", "y"];
    const isNamed = typeof figure.traces[0]?.[across]?.[0] === "string";
    const count = new Set(figure.traces.flatMap((trace) => trace[across] ?? [])).size;
    const bargap = across === "x" ? Math.max(1 - count / 4, 0.3) : 0.3;
    const base = {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12.5, color: INK },
      margin: { l: 8, r: 12, t: 14, b: 12 },
      showlegend: false, barmode: "relative", bargap, dragmode: false, hovermode: "closest",
      hoverlabel: { bgcolor: "#fff", bordercolor: "#c3cbd6", font: { color: INK }, namelength: -1 },
      template: { data: { bar: [{ marker: { line: { color: "#fff", width: 0.5 } } }] } },
      [`${along}axis`]: { ...axis(figure.titles[along]), rangemode: "tozero" },
      [`${across}axis`]: {
        ...axis(figure.titles[across]), showgrid: false, zeroline: false,
        ...(isNamed && { type: "category" }),
        ...(isNamed && across === "y" && { autorange: "reversed" }),
      },
    };
    if (figure.traces[0]?.type === "sankey") base.margin.r = roomForLabels(figure.traces[0], base.font);
    return literal(merged(base, figure.layout));
  }

  // The picture is used without the page, so it gets a title and a legend of its own.
  function savePicture(plot) {
    const title = plot.closest("figure").querySelector("h3").textContent;
    const layout = merged(plot.layout, {
      showlegend: true, title: { text: literal(title, true), x: 0.02 }, margin: { t: 56, l: 70, r: 20 },
    });
    const height = Math.max(plot.clientHeight + 60, 520);
    const options = { format: "png", width: 1100, height, scale: 2, filename: title };
    return Plotly.downloadImage({ data: plot.data, layout }, options);
  }

  const config = () => ({
    responsive: true, displaylogo: false, showTips: false, doubleClick: "autosize",
    modeBarButtons: [[{ name: "Save as a picture", icon: Plotly.Icons.camera, click: savePicture }]],
  });

  function legend(plot, figure) {
    const buttons = figure.traces.flatMap((trace) => {
      if (!trace.name || trace.showlegend === false) return [];
      const isLine = trace.type === "scatter" && !trace.fillcolor && trace.mode?.includes("lines");
      const swatch = element("i", { className: isLine ? "swatch line" : "swatch" });
      swatch.classList.toggle("diamond", trace.marker?.symbol === "diamond");
      swatch.style.background = trace.fillcolor ?? trace.line?.color ?? trace.marker?.color;
      const button = element("button", { title: "Hide or show" }, [swatch, trace.name]);
      const twins = figure.traces.flatMap((other, i) => (other.name === trace.name ? [i] : []));
      button.ariaPressed = "true";
      button.onclick = () => {
        const visible = button.ariaPressed === "false";
        button.ariaPressed = String(visible);
        Plotly.restyle(plot, { visible }, twins);
      };
      return [button];
    });
    return element("div", { className: "legend-row" }, buttons);
  }

  function numberTable(figure) {
    const [across, along] = isHorizontal(figure) ? ["y", "x"] : ["x", "y"];
    const columns = [...new Set(figure.traces.flatMap((trace) => trace[across]))];
    if (typeof columns[0] === "number") columns.sort((a, b) => a - b);
    let rows = [
      [figure.titles[along], ...columns.map(String)],
      ...figure.traces.map((trace) => [
        trace.name ?? "",
        ...columns.map((column) => trace[along][trace[across].indexOf(column)])
          .map((value) => (typeof value === "number" ? format(value, 5) : "–")),
      ]),
    ];
    if (isHorizontal(figure) || columns.length > 30) rows = rows[0].map((_, i) => rows.map((row) => row[i]));
    const cell = (tag) => (text, i) => element(tag, { className: i ? "n" : "" }, [text]);
    const lines = rows.map((row, i) => element("tr", {}, row.map(cell(i ? "td" : "th"))));
    return element("div", { className: "scroll" }, [element("table", {}, lines)]);
  }

  function numbers(figure) {
    const details = element("details", {}, [element("summary", {}, ["Numbers"])]);
    details.addEventListener("toggle", () => details.append(numberTable(figure)), { once: true });
    return details;
  }

  function clearExtras(plot) {
    while (plot.nextElementSibling) plot.nextElementSibling.remove();
  }

  function draw(plot, figure, { withNumbers = true, withLegend = true } = {}) {
    clearExtras(plot);
    plot.classList.toggle("crowded", figure.traces[0].node?.label.length > 22);
    const isTabular = figure.traces.every((trace) => trace.x && trace.y);
    if (withNumbers && isTabular) plot.after(numbers(figure));
    if (withLegend) plot.after(legend(plot, figure));
    return Plotly.react(plot, literal(figure.traces), layoutOf(figure), config());
  }

  function clear(plot) {
    Plotly.purge(plot);
    clearExtras(plot);
  }

  return { INK, draw, clear, element, format, merged };
})();
