// A row of charts that stay mounted while their figures change. Streamlit's own chart would flicker at each result.

import { plotlySvg } from "../../player/scripts/plotly_plot.js";
import { cardSvg, savePicture } from "../../player/scripts/save.js";
import { loadPlotly } from "./assets.js";

const CHART_CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
const CLICK = 2000; // ms; a later release belongs to another touch
const DRAG = 6; // pixels

const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);

// Plotly's own click goes to the last mark hovered, which it forgets whenever a new result redraws the chart.
function nearestMark(graph, pointer) {
  let [found, least] = [null, graph.layout.hoverdistance ?? 20];
  for (const mark of graph.querySelectorAll(".scatterlayer .point")) {
    const { x, y, width, height } = mark.getBoundingClientRect();
    const gap = distance({ x: x + width / 2, y: y + height / 2 }, pointer);
    if (mark.__data__.data && gap <= Math.max(least, found ? 0 : width / 2)) [found, least] = [mark.__data__.data, gap];
  }
  return found;
}

function drawChart(panel) {
  const graph = panel.lastElementChild;
  const style = getComputedStyle(panel);
  const state = [panel.source, style.color, graph.clientWidth, graph.clientHeight].join();
  if (state === panel.state || !graph.clientWidth || !window.Plotly) return;
  panel.state = state;
  const colours = {
    ink: style.color,
    paper: style.getPropertyValue("--st-background-color").trim(),
    muted: style.color.replace("rgb(", "rgba(").replace(")", ", 0.72)"),
    grid: "rgba(138, 147, 163, 0.22)",
  };
  const { data, layout } = JSON.parse(panel.source.replace(/var\(--hha-(ink|paper|muted|grid)\)/g, (_, name) => colours[name]));
  Plotly.react(graph, data, { ...layout, width: graph.clientWidth, height: graph.clientHeight }, CHART_CONFIG);
  if (panel.listening) return;
  panel.listening = true;
  graph.addEventListener("pointerdown", (down) => {
    const picked = down.button ? null : nearestMark(graph, down);
    const release = (up) => picked && up.timeStamp - down.timeStamp < CLICK && distance(up, down) < DRAG && panel.parentElement.pick(picked);
    document.addEventListener("pointerup", release, { once: true });
  });
  graph.on("plotly_hover", ({ points: [point] }) => graph.classList.toggle("pickable", !!point?.customdata));
  graph.on("plotly_unhover", () => graph.classList.remove("pickable"));
}

async function useTool(tool, panel) {
  if (tool === "enlarge") {
    panel.classList.toggle("enlarged");
    return drawChart(panel);
  }
  const graph = panel.lastElementChild;
  const paper = getComputedStyle(panel).getPropertyValue("--st-background-color").trim();
  const name = panel.querySelector("b").textContent.toLowerCase().replace(/\W+/g, "-");
  savePicture(cardSvg(panel, [[graph, await plotlySvg(graph)]], paper), name, tool);
}

function buildRow(parent) {
  const row = parent.appendChild(Object.assign(document.createElement("div"), { className: "study-charts" }));
  row.onclick = ({ target }) => {
    const button = target.closest("[data-tool]");
    if (button) useTool(button.dataset.tool, button.closest("figure"));
  };
  const putBack = ({ key }) => key === "Escape" && row.querySelector(".enlarged")?.classList.remove("enlarged");
  document.addEventListener("keydown", putBack);
  // Neither a change of theme nor the removal of the row raises an event.
  const watch = setInterval(() => {
    if (row.isConnected) return [...row.children].forEach(drawChart);
    clearInterval(watch);
    document.removeEventListener("keydown", putBack);
    for (const panel of row.children) window.Plotly?.purge(panel.lastElementChild);
  }, 300);
  return row;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const row = parentElement.querySelector(".study-charts") ?? buildRow(parentElement);
  row.pick = (picked) => setTriggerValue("pick", picked);
  while (row.children.length > data.charts.length) row.lastElementChild.remove();
  data.charts.forEach((chart, place) => {
    if (!row.children[place]) row.insertAdjacentHTML("beforeend", `<figure><figcaption></figcaption>${data.tools}<div></div></figure>`);
    const panel = row.children[place];
    panel.source = chart.figure;
    panel.style.flexGrow = chart.width;
    panel.firstElementChild.innerHTML = chart.caption;
    panel.lastElementChild.style.height = chart.height;
  });
  loadPlotly().then(
    () => [...row.children].forEach(drawChart),
    () => (parentElement.textContent = "The charts could not be loaded. Reload the page."),
  );
}
