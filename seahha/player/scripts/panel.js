// One picture on a canvas: its ground, traces, axes and inset, seen through its camera.

import { contains, drawAxes, frameOf, written } from "./axes.js";
import { Camera, sameView, widthOf } from "./camera.js";
import { Ground } from "./contours.js";
import { entryAt, strideOf, visibleItems } from "./cursor.js";
import { barRect, corners, drawTrace } from "./traces.js";

const INSET = 0.27; // of the picture's width
const HOVER = 14; // pixels
const FAINT_GROUND = 0.35;

export class Panel {
  camera = new Camera();
  ground = new Ground();
  insetGround = new Ground();

  // `zoom` is the visitor's own view, if they chose one. Returns whether anything is still moving.
  draw(painter, figure, room, scene, zoom) {
    const { layout } = figure;
    const { cursor, motion, theme } = scene;
    const whole = [...layout.xaxis.range, ...layout.yaxis.range];
    if (this.whole && !sameView(whole, this.whole)) this.camera = new Camera();
    const view = this.camera.aim(zoom ?? entryAt(figure.camera, cursor) ?? whole, motion, cursor);
    const frame = frameOf(view, fitted(figure, room, painter.factor));
    const magnified = widthOf(whole) / widthOf(view);
    Object.assign(this, { figure, whole, frame, inset: null });

    let changing = this.camera.moving;
    if (figure.clickable) painter.path([corners(frame.rect)], { fill: layout.plot_bgcolor });
    drawAxes(painter, layout, frame, theme);
    const traces = () => figure.data.forEach((trace) => drawTrace(painter, trace, frame, scene));
    painter.clipped(frame.rect, () => {
      const look = { moving: this.camera.moving, alpha: figure.faint ? FAINT_GROUND * Math.min(1, 3 / magnified) : 1 };
      if (figure.ground && look.alpha > 0.03) changing = this.ground.draw(painter, grounds(figure, scene), frame, motion, look) || changing;
      if (layout.xaxis.showline) traces();
    });
    if (!layout.xaxis.showline) traces();

    const { label } = (figure.ground && this.ground.contours) || {};
    const { left, top, width, height } = frame.rect;
    if (label) painter.text(label, left + width / 2, top + height - 12 * painter.factor, { size: 12, color: theme.ink }, { align: 0.5, halo: theme.paper });
    const inset = entryAt(figure.inset, cursor);
    if (inset && (inset.label || magnified > 1.3)) changing = this.drawInset(painter, inset, scene, magnified) || changing;
    if (figure.title) this.drawTitle(painter, magnified, theme);
    return changing;
  }

  drawInset(painter, { ground, label, corner: [right, upper] }, scene, magnified) {
    const { theme } = scene;
    const outer = this.frame.rect;
    const contours = scene.contours[ground];
    const [width, height] = [outer.width, outer.height].map((side) => Math.round(INSET * side));
    const rect = { left: outer.left + (right ? outer.width - width - 5 : 5), top: outer.top + (upper ? 5 : outer.height - height - 5), width, height };
    const frame = frameOf(contours.box, rect);
    if (label) {
      const [left, end, bottom, top] = contours.box; // a line leads to where the close-up is taken
      const ends = [[this.frame.x(right ? end : left), this.frame.y((bottom + top) / 2)], [rect.left + (1 - right) * width, rect.top + upper * height]];
      if (contains(outer, ...ends[0])) painter.path([ends], { stroke: theme.muted, dash: "dot" });
    }
    let changing;
    painter.path([corners(rect)], { fill: theme.paper });
    painter.clipped(rect, () => {
      changing = this.insetGround.draw(painter, [contours], frame, scene.motion);
      for (const trace of this.figure.data) if (trace.meta?.origin || trace.meta?.picks || trace.meta?.pinned) drawTrace(painter, trace, frame, scene, true);
      if (!label) painter.path([corners(outlineOf(this.frame.view, frame))], { stroke: theme.ink, width: 1.3 });
    });
    painter.path([corners(rect)], { stroke: theme.muted });
    const words = label ?? `Zoomed ${times(magnified)}`;
    painter.text(words, rect.left + right * width, rect.top + (upper ? height + 8 * painter.factor : -8 * painter.factor), { size: 11, color: theme.ink }, { align: right, halo: theme.paper });
    if (!label) this.inset = rect;
    return changing;
  }

  drawTitle(painter, magnified, theme) {
    const { left, top, width, height } = this.frame.rect;
    const font = { size: 11.5, color: theme.ink };
    painter.text(this.figure.title, left + width / 2, top + height + 9 * painter.factor, font, { align: 0.5 });
    if (magnified > 1.3) painter.text(times(magnified), left + 4, top + 9 * painter.factor, { ...font, size: 11, weight: 600 }, { halo: theme.paper });
  }

  // The mark with hover text or a cursor that is nearest a place on the canvas.
  find(x, y, { cursor, unit }) {
    const { frame, figure } = this;
    if (!contains(frame.rect, x, y) || (this.inset && contains(this.inset, x, y))) return null;
    let [found, least] = [null, HOVER];
    for (const trace of figure.data.filter((one) => (one.hovertext || one.customdata) && strideOf(one) === 1)) {
      for (const item of visibleItems(trace, cursor, unit)) {
        const bar = trace.type === "bar" && barRect(trace, item, frame);
        const at = bar ? [bar.left + bar.width, bar.top + bar.height / 2] : [frame.x(trace.x[item]), frame.y(trace.y[item])];
        const gap = Math.hypot(bar ? 0 : at[0] - x, at[1] - y);
        if (gap <= least) [found, least] = [{ at, text: trace.hovertext?.[item], customdata: trace.customdata?.[item] }, gap];
      }
    }
    return found;
  }
}

// Where a view lies in a frame, and never too small to see.
function outlineOf([left, right, bottom, top], frame) {
  const [width, height] = [frame.x(right) - frame.x(left), frame.y(bottom) - frame.y(top)].map((side) => Math.max(7, side));
  return { left: frame.x((left + right) / 2) - width / 2, top: frame.y((bottom + top) / 2) - height / 2, width, height };
}

function grounds(figure, { cursor, contours }) {
  return entryAt(figure.ground, cursor).map((place) => contours[place]);
}

function times(magnified) {
  const rounded = Number(magnified.toPrecision(2));
  return `×${written(rounded, rounded % 1 ? 0.1 : 10 ** Math.floor(Math.log10(rounded) - 1 + (rounded < 10)))}`;
}

// The picture's own rectangle: inside the margins, and in its shape. One with its title above it stays at the top.
function fitted({ layout: { margin }, aspect, title }, room, factor) {
  let width = room.width - (margin.l + margin.r) * factor;
  let height = room.height - (margin.t + margin.b + (title ? 16 : 0)) * factor;
  const spare = aspect ? Math.max(0, width - height * aspect) : 0;
  const sunk = aspect && title ? Math.max(0, height - width / aspect) / 2 : 0;
  if (aspect) [width, height] = [width - spare, (width - spare) / aspect];
  const rect = { left: room.left + margin.l * factor + spare / 2, top: room.top + margin.t * factor + sunk, width, height };
  return Object.fromEntries(Object.entries(rect).map(([name, pixels]) => [name, Math.max(1, Math.round(pixels))]));
}
