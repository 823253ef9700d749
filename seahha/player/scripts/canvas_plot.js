// A moving figure (plotly_parts.py) on a canvas, and what the pointer does there: hover, click, zoom and pan.

import { contains } from "./axes.js";
import { sameView, widthOf } from "./camera.js";
import { CanvasPainter, SvgPainter } from "./painters.js";
import { Panel } from "./panel.js";

const GAP = 6; // pixels between panels
const DRAG = 6; // pixels; less is a click
const CLOSEST = 1e-10; // of the whole

export class CanvasPlot {
  panels = [];

  // `host` is the player: it keeps the zooms, which linked figures share, and hears of clicks.
  constructor(element, host) {
    const add = (tag, className) => element.appendChild(Object.assign(document.createElement(tag), { className, hidden: true }));
    Object.assign(this, { element, host, canvas: add("canvas", ""), tip: add("div", "hha-tip"), band: add("div", "hha-band") });
    this.back = Object.assign(add("button", "hha-unzoom"), { onclick: () => this.zoomTo(null) });
    this.canvas.hidden = false;
    this.painter = new CanvasPainter(this.canvas);
    this.canvas.onpointerdown = (event) => this.press(event);
    this.canvas.onpointermove = (event) => this.move(event);
    this.canvas.onpointerup = (event) => this.release(event);
    this.canvas.onpointercancel = this.canvas.onpointerleave = () => this.letGo();
    this.canvas.ondblclick = () => this.zoomTo(null);
    this.canvas.addEventListener("wheel", (event) => this.pinch(event), { passive: false });
  }

  close() {
    this.element.replaceChildren();
  }

  get zoomKey() {
    return this.figure.link ?? this.element.dataset.figure;
  }

  get zoomable() {
    return this.figure.layout.xaxis?.fixedrange === false && !this.figure.clickable;
  }

  // Returns whether it wants another frame.
  draw(figure, scene, size) {
    Object.assign(this, { figure, scene, size });
    const zoom = this.host.zooms[this.zoomKey];
    const state = [figure, scene.cursor, scene.unit, scene.theme, size.width, size.height, size.factor, zoom];
    const travels = scene.motion.busy && figure.data.some(({ meta }) => meta?.origin || meta?.late);
    if (!this.changing && !travels && state.every((part, place) => part === this.state?.[place])) return false;
    this.state = state;
    this.painter.begin(size);
    this.changing = this.paint(this.painter, this.panels, scene) || travels;
    this.back.hidden = !zoom;
    this.back.textContent = figure.camera ? "Follow the search" : "Zoom out";
    // Titles and notes in HTML line up with the picture itself.
    const rect = JSON.stringify(this.panels[0]?.frame.rect ?? {});
    if (rect !== this.rect) for (const [name, pixels] of Object.entries(JSON.parse(rect))) this.element.parentElement.style.setProperty(`--${name}`, `${pixels}px`);
    this.rect = rect;
    return this.changing;
  }

  paint(painter, panels, scene) {
    const figures = this.figure.panels ?? [this.figure];
    const width = (this.size.width + GAP) / figures.length;
    panels.length = figures.length;
    const changes = figures.map((figure, place) => {
      const room = { left: place * width, top: 0, width: width - GAP, height: this.size.height };
      return (panels[place] ??= new Panel()).draw(painter, figure, room, { ...scene, contours: this.figure.contours }, this.host.zooms[this.zoomKey]);
    });
    return changes.includes(true);
  }

  // As it stands when all has come to rest.
  async svg(motion) {
    const painter = new SvgPainter(this.painter);
    this.paint(painter, [], { ...this.scene, motion });
    return painter.parts.join("");
  }

  zoomTo(view) {
    if (!this.zoomable) return;
    this.host.zooms[this.zoomKey] = view && within(view, this.panels[0].whole);
    this.host.redraw();
  }

  press(event) {
    const { frame } = this.panels[0] ?? {};
    if (event.button || !frame || !contains(frame.rect, event.offsetX, event.offsetY)) return;
    this.grip = { x: event.offsetX, y: event.offsetY, frame, pans: event.shiftKey };
    this.canvas.setPointerCapture(event.pointerId);
  }

  move({ offsetX: x, offsetY: y }) {
    const { grip } = this;
    if (!this.panels[0]) return;
    if (grip && this.zoomable && (grip.dragged ||= Math.hypot(x - grip.x, y - grip.y) > DRAG)) {
      this.tip.hidden = true;
      if (grip.pans) {
        const [from, to] = [grip.frame.valueAt(grip.x, grip.y), grip.frame.valueAt(x, y)];
        return this.zoomTo(grip.frame.view.map((edge, side) => edge + from[side >> 1] - to[side >> 1]));
      }
      const { left, top, width, height } = (grip.rect = this.dragged(x, y));
      this.band.hidden = false;
      return Object.assign(this.band.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    }
    const [panel] = this.panels;
    const found = panel.find(x, y, this.scene);
    const overInset = panel.inset && contains(panel.inset, x, y);
    this.canvas.style.cursor = overInset ? "zoom-out" : found?.customdata ? "pointer" : this.zoomable || this.figure.clickable ? "crosshair" : "";
    this.tip.hidden = !found?.text;
    if (!found?.text) return;
    this.tip.innerHTML = found.text;
    const left = Math.max(0, Math.min(this.size.width - this.tip.offsetWidth, found.at[0] - this.tip.offsetWidth / 2));
    const above = found.at[1] - this.tip.offsetHeight - 10;
    Object.assign(this.tip.style, { left: `${left}px`, top: `${above < 0 ? found.at[1] + 12 : above}px` });
  }

  // The rectangle from the grip to here, widened to the picture's shape if it has one.
  dragged(x, y) {
    const { grip, figure } = this;
    const [across, down] = [Math.max(DRAG, Math.abs(x - grip.x)), Math.max(DRAG, Math.abs(y - grip.y))];
    const width = figure.aspect ? Math.max(across, down * figure.aspect) : across;
    const height = figure.aspect ? width / figure.aspect : down;
    return { left: x < grip.x ? grip.x - width : grip.x, top: y < grip.y ? grip.y - height : grip.y, width, height };
  }

  release({ offsetX: x, offsetY: y }) {
    const { grip } = this;
    const [panel] = this.panels;
    this.letGo();
    if (grip?.rect) {
      const { left, top, width, height } = grip.rect;
      const [low, high] = [grip.frame.valueAt(left, top + height), grip.frame.valueAt(left + width, top)];
      this.zoomTo([low[0], high[0], low[1], high[1]]);
    } else if (grip && !grip.dragged) {
      const [across, up] = panel.frame.valueAt(x, y);
      if (panel.inset && contains(panel.inset, x, y)) this.zoomTo(panel.whole);
      else if (this.figure.clickable) this.host.pick({ x: across, y: up });
      else if (panel.find(x, y, this.scene)?.customdata) this.host.pick(panel.find(x, y, this.scene));
    }
  }

  letGo() {
    this.grip = null;
    this.band.hidden = this.tip.hidden = true;
  }

  // A touchpad's pinch arrives as a wheel with Ctrl held. A plain wheel still scrolls the page.
  pinch(event) {
    if (!event.ctrlKey || !this.zoomable) return;
    event.preventDefault();
    const { frame, camera } = this.panels[0];
    const centre = frame.valueAt(event.offsetX, event.offsetY);
    const ratio = Math.exp(Math.max(-0.5, Math.min(0.5, event.deltaY / 100)));
    this.zoomTo(camera.target.map((edge, side) => centre[side >> 1] + ratio * (edge - centre[side >> 1])));
  }
}

// The view, moved and if need be resized to lie inside the whole.
function within(view, whole) {
  if (sameView(view, whole) || widthOf(view) >= widthOf(whole)) return whole;
  const grow = Math.max(1, (CLOSEST * widthOf(whole)) / widthOf(view));
  return [0, 2].flatMap((side) => {
    const size = Math.min(grow * (view[side + 1] - view[side]), whole[side + 1] - whole[side]);
    const start = Math.max(whole[side], Math.min(whole[side + 1] - size, view[side]));
    return [start, start + size];
  });
}
