// Share's buttons for slides. The files are made in the browser, from the page's own player.

import { download } from "../../player/scripts/download.js";
import { forSlides } from "../../player/scripts/slides.js";

const MARKUP = `
<div><button data-kind="gif">Animated GIF</button><p>For slides: the view that you have open, from start to end.</p></div>
<div><button data-kind="png">Strip of frames</button><p>Six moments of it in one PNG.</p></div>
<div><progress hidden aria-label="Frames made"></progress><p role="status"></p></div>`;

async function save(panel, kind) {
  const [bar, status, buttons] = [panel.querySelector("progress"), panel.querySelector("[role=status]"), panel.querySelectorAll("button")];
  const stopper = new AbortController();
  const watch = setInterval(() => panel.isConnected || stopper.abort(), 200); // closing the dialog cancels
  const setBusy = (busy) => {
    bar.hidden = !busy;
    for (const button of buttons) button.ariaDisabled = busy; // a disabled one would lose the focus
  };
  const progress = (value, max) => {
    Object.assign(bar, { max, value });
    status.textContent = `Frame ${value} of ${max}`;
  };
  setBusy(true);
  bar.removeAttribute("value");
  status.textContent = "Waiting for the run…";
  try {
    const blob = await forSlides(document.querySelector(".hha").player, kind, progress, stopper.signal);
    download(blob, `${panel.dataset.name}${kind === "gif" ? "" : "-frames"}.${kind}`);
    status.textContent = `Saved, ${(blob.size / 1e6).toFixed(2)} MB.`;
  } catch (error) {
    status.textContent = `It could not be made. ${error.message}`;
  } finally {
    clearInterval(watch);
    setBusy(false);
  }
}

export default function ({ data: [name], parentElement }) {
  let panel = parentElement.querySelector(".seahha-slides");
  if (!panel) {
    panel = parentElement.appendChild(Object.assign(document.createElement("div"), { className: "seahha-slides", innerHTML: MARKUP }));
    panel.onclick = ({ target }) => target.dataset.kind && target.ariaDisabled !== "true" && save(panel, target.dataset.kind);
  }
  panel.dataset.name = name;
}
