// Plays the film of a page of the static course (lessons/site_pages.py). A lesson's progress is kept in the address.

import { Player } from "./player.js";

function progressInAddress() {
  try {
    return JSON.parse(new URLSearchParams(location.hash.slice(1)).get("progress"));
  } catch {
    return null;
  }
}

async function playPage(main) {
  const next = document.querySelector("nav [rel=next]");
  const player = new Player(main, (name, value) => {
    if (name === "progress") history.replaceState(null, "", `#${new URLSearchParams({ progress: JSON.stringify(value) })}`);
    if (name === "request" && value.name === "next") next.click();
  });
  const packed = Uint8Array.from(atob(main.dataset.film), (letter) => letter.charCodeAt(0));
  player.load(await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).text());
  player.lesson?.enter({ progress: progressInAddress(), offers: next ? ["next"] : [] });
  if (!player.lesson && player.film.stops.generation && !player.story) player.press({ action: "first" });
  // Only once the maps are painted: running Plotly's script holds up the page for most of a second.
  const script = Object.assign(document.createElement("script"), { onload: () => player.redraw() });
  if (player.needsPlotly) requestAnimationFrame(() => (document.head.appendChild(script).src = main.dataset.plotly));
}

playPage(document.querySelector("[data-film]"));
