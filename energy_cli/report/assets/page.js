// Shows what belongs to the chosen year, commodity and region, and draws only that.
"use strict";

(() => {
  const read = (id) => JSON.parse(document.getElementById(id)?.textContent ?? null);
  const chosen = (name) => document.getElementById(name)?.value;
  const drawn = () => [...document.querySelectorAll(".plot")].filter((plot) => plot.data);
  const isSankey = (plot) => plot.data[0].type === "sankey";
  const figures = read("figures");
  const series = read("time-series");
  const dispatch = series && new Dispatch(series, refresh);
  const regions = read("map-data");
  const map = regions && new RegionMap(regions, (region) => {
    document.getElementById("region").value = region;
    refresh();
  });
  let queue = Promise.resolve();
  let latest = 0;

  async function draw() {
    for (const part of document.querySelectorAll(".case")) {
      part.hidden = Object.entries(part.dataset).some(([name, value]) => value !== chosen(name));
    }
    const choice = ["year", "commodity", "region"].map(chosen);
    map?.draw(...choice);
    for (const plot of document.querySelectorAll("[data-figure]")) {
      const isShown = !plot.closest("[hidden]");
      if (isShown && !plot.data) {
        await Charts.draw(plot, figures[plot.dataset.figure]);
        // Lets the browser paint, so that the page is readable while the rest is drawn.
        await new Promise((resume) => setTimeout(resume));
      }
      if (!isShown && plot.data) Charts.clear(plot);
    }
    await dispatch?.draw(...choice);
  }

  // One drawing at a time, and of several that wait, only the last.
  function refresh() {
    const request = ++latest;
    document.body.ariaBusy = "true";
    queue = queue
      .then(() => request === latest && draw())
      .catch(reportError)
      .then(() => { document.body.ariaBusy = String(request !== latest); });
  }

  function fitToPaper() {
    if (document.body.classList.contains("printing")) return;
    document.body.classList.add("printing");
    for (const plot of drawn()) {
      if (!isSankey(plot)) Plotly.relayout(plot, { width: plot.clientWidth });
      else {
        // Its bands would be caught fading in, so it is scaled rather than redrawn.
        const width = plot.querySelector("svg").width.baseVal.value;
        Object.assign(plot.style, { zoom: plot.clientWidth / width, width: `${width}px` });
      }
    }
  }

  function fitToScreen() {
    document.body.classList.remove("printing");
    for (const plot of drawn()) {
      if (isSankey(plot)) Object.assign(plot.style, { zoom: "", width: "" });
      else Plotly.relayout(plot, { width: null, autosize: true });
    }
  }

  for (const select of document.querySelectorAll(".toolbar select")) select.onchange = refresh;
  window.addEventListener("beforeprint", fitToPaper);
  window.addEventListener("afterprint", fitToScreen);
  refresh();
})();
