// One figure of a film. Python decided what to draw and when (film.py, plotly_parts.py); this picks what the cursor shows.

const PER_POINT = ["x", "y", "z", "text", "hovertext", "customdata"];
const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: "reset",
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};

// The entry in force at a cursor, from { at: [cursors], values: [...] }.
function entryAt(track, cursor) {
  return track.values[Math.max(0, track.at.findLastIndex((at) => at <= cursor))];
}

function visibleItems({ from, until, only }, cursor, unit) {
  const items = [];
  if (only && only !== unit) return items;
  for (let item = 0; item < from.length; item++) {
    if (from[item] <= cursor && !(until && until[item] <= cursor)) items.push(item);
  }
  return items;
}

function keepItems({ meta, ...trace }, items) {
  const count = trace.x.length;
  const stride = count / meta.from.length;
  const points = stride === 1 ? items : items.flatMap((item) => Array.from({ length: stride }, (_, part) => item * stride + part));
  const keep = (values) => (Array.isArray(values) && values.length === count ? points.map((point) => values[point]) : values);
  for (const name of PER_POINT) if (name in trace) trace[name] = keep(trace[name]);
  if (trace.marker) trace.marker = Object.fromEntries(Object.entries(trace.marker).map(([k, v]) => [k, keep(v)]));
  return trace;
}

// Figures are laid out for 14px text; a large screen or the presentation view scales their type and margins.
function enlarge(layout, factor) {
  for (const side of "lrtb") layout.margin[side] *= factor;
  for (const font of [layout.font, layout.xaxis?.title.font, layout.yaxis?.title.font]) if (font) font.size *= factor;
}

class Plot {
  constructor(element, onPick) {
    this.element = element;
    this.onPick = onPick;
    this.graph = element.appendChild(document.createElement("div"));
    this.curtain = element.appendChild(document.createElement("div"));
    this.curtain.className = "hha-curtain";
  }

  // Apart from `draw`, because reading a size after any drawing makes the browser lay the page out again.
  measure() {
    const { clientWidth: width, clientHeight: height } = this.element;
    this.size = { width, height, factor: parseFloat(getComputedStyle(this.element).fontSize) / 14 };
  }

  draw(film, cursor, unit) {
    const { width, height, factor } = this.size;
    const figure = film.figures[this.element.dataset.figure];
    this.element.classList.toggle("loading", !figure);
    if (!figure || !width || !height) return;

    const traces = (figure.like ? film.figures[figure.like] : figure).data;
    const shown = traces.map((trace) => trace.meta && visibleItems(trace.meta, cursor, unit));
    const now = traces.map((trace, place) => (trace.meta ? { ...keepItems(trace, shown[place]), uid: `trace${place}` } : { ...trace }));
    this.crowds = now.filter(isCrowd);
    const patch = figure.layouts && entryAt(figure.layouts, cursor);
    const state = [figure, patch, width, height, figure.still ? "" : shown.join("|")];
    if (state.some((part, place) => part !== this.state?.[place])) {
      this.state = state;
      const data = figure.still
        ? traces.filter((trace) => !isCrowd(trace)).map((trace) => ({ ...trace, meta: undefined }))
        : now.filter((trace) => trace.x.length && !(isCrowd(trace) && trace.hoverinfo === "skip"));
      // Plotly writes the zoom into the layout that it is given, so it gets a copy.
      const layout = structuredClone({ uirevision: film.scene || true, ...figure.layout, ...patch, width, height });
      enlarge(layout, factor);
      const zoomable = layout.xaxis?.fixedrange === false;
      Plotly.react(this.graph, data, layout, { ...CONFIG, staticPlot: !!figure.still, displayModeBar: zoomable && "hover" });
      this.listen();
    }
    drawCrowds(this.graph, this.crowds);
    if (figure.still) this.hideMarkers(shown.filter((_, place) => !isCrowd(traces[place])));
    this.placeCurtain(figure.curtain && (cursor < film.length || !film.complete), cursor);
  }

  listen() {
    if (this.listening) return;
    this.listening = true;
    this.graph.on("plotly_click", ({ points: [point] }) => point && this.onPick(point));
    this.graph.on("plotly_relayout", () => drawCrowds(this.graph, this.crowds));
  }

  hideMarkers(shown) {
    this.graph.querySelectorAll(".scatterlayer .trace").forEach((group, place) => {
      const items = new Set(shown[place]);
      group.querySelectorAll(".point").forEach((marker) => {
        const display = items.has(marker.__data__.i) ? "" : "none";
        if (marker.style.display !== display) marker.style.display = display;
      });
    });
  }

  placeCurtain(drawn, cursor) {
    this.curtain.style.display = drawn ? "block" : "none";
    if (!drawn) return;
    const { margin, xaxis, width } = this.graph.layout;
    const left = margin.l + ((width - margin.l - margin.r) * (cursor + 0.5)) / xaxis.range[1];
    this.curtain.style.inset = `0 0 ${margin.b}px ${left}px`;
  }
}
