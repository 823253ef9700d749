// A figure that Plotly draws. One against evaluations is drawn once, and a curtain uncovers it.

import { entryAt, keepItems, visibleItems } from "./cursor.js";
import { escaped } from "./painters.js";

const SHORT = 170; // pixels; a lower chart has no room for a title beneath it
const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: "reset" };

// Figures are laid out for 14px text; a large screen or the presentation view scales their type and margins.
function enlarge(layout, factor) {
  for (const side of "lrtb") layout.margin[side] *= factor;
  const fonts = [layout.font, layout.xaxis?.title.font, layout.yaxis?.title.font, ...(layout.annotations ?? []).map((note) => note.font)];
  for (const font of fonts) if (font) font.size *= factor;
}

export async function plotlySvg(graph) {
  const address = await Plotly.toImage(graph, { format: "svg", width: graph.layout.width, height: graph.layout.height });
  return decodeURIComponent(address.slice(address.indexOf(",") + 1));
}

export class PlotlyPlot {
  constructor(element, host) {
    const add = (className) => element.appendChild(Object.assign(document.createElement("div"), { className }));
    Object.assign(this, { element, host, graph: add(""), curtain: add("hha-curtain") });
  }

  close() {
    window.Plotly?.purge(this.graph);
    this.element.replaceChildren();
  }

  // Returns whether it wants another frame: Plotly is slow, so only one chart is drawn in each.
  draw(figure, scene, { width, height, factor }) {
    const { cursor, unit } = scene;
    if (!window.Plotly) return false;
    const shown = figure.data.map((trace) => trace.meta && visibleItems(trace, cursor, unit));
    const state = [figure, width, height, factor, shown.join("|")];
    if (state.some((part, place) => part !== this.state?.[place])) {
      if (scene.hurried) return true;
      [this.state, scene.hurried] = [state, true];
      const data = figure.data.map((trace, place) => ({ ...(trace.meta ? keepItems(trace, shown[place]) : trace), uid: `trace${place}` }));
      // Plotly writes the 3-D camera into the layout that it is given, so it gets a copy.
      const layout = structuredClone({ uirevision: scene.name || true, ...figure.layout, width, height });
      if (height < SHORT && layout.xaxis?.title.text) [layout.xaxis.title.text, layout.margin.b] = ["", 18];
      enlarge(layout, factor);
      for (const trace of data) if (trace.marker?.size) trace.marker = { ...trace.marker, size: trace.marker.size * Math.max(1, Math.min(1.8, height / 220)) };
      Plotly.react(this.graph, data.filter((trace) => trace.x.length), layout, CONFIG);
      if (!this.listening) this.graph.on("plotly_click", ({ points: [point] }) => point?.customdata && this.host.pick(point));
      this.listening = true;
    }
    this.placeCurtain(figure.curtain && !scene.atEnd, figure, cursor);
    return false;
  }

  svg() {
    return plotlySvg(this.graph);
  }

  // What is compared with an earlier run shows through, because the sentence beside it speaks of the end.
  placeCurtain(drawn, { ghost, tags }, cursor) {
    this.curtain.style.display = drawn ? "block" : "none";
    if (!drawn) return;
    const { margin, xaxis, width } = this.graph.layout;
    const left = margin.l + ((width - margin.l - margin.r) * (cursor + 0.5)) / xaxis.range[1];
    Object.assign(this.curtain.style, { inset: `0 0 ${margin.b}px ${left}px`, opacity: ghost ? 0.35 : 1 });
    const html = (entryAt(tags, cursor) ?? []).map(([text, height]) => `<span style="bottom:${100 * height}%">${escaped(text)}</span>`).join("");
    if (html !== this.tags) this.curtain.innerHTML = this.tags = html;
  }
}
