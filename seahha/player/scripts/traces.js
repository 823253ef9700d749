// Draws a scatter or bar trace, as it stands at a cursor or on its way there.

import { strideOf, visibleItems } from "./cursor.js";

const FAINT = 0.35; // the opacity of an offspring that selection turned away
const FAR = 1e5; // pixels; a deep zoom throws points farther off than a path can be drawn
const RIM = 12; // pixels past the frame within which a mark still shows
const LINE_HEIGHT = 1.12;

// Python escapes users' text for Plotly, which reads tags.
export function plain(text) {
  return String(text).replace(/\u200b/g, "").replace(/&lt;/g, "<").replace(/&gt;/g, ">").replace(/&amp;/g, "&");
}

export function corners({ left, top, width, height }) {
  return [[left, top], [left + width, top], [left + width, top + height], [left, top + height], [left, top]];
}

// `scene` holds the cursor, unit, motion and theme. `small` is for an inset: smaller marks, and no words.
export function drawTrace(painter, trace, frame, scene, small = false) {
  const { cursor, unit, motion } = scene;
  const fades = trace.meta?.origin || trace.meta?.late;
  const items = visibleItems(trace, cursor, unit, fades && !trace.meta.only ? motion.restingAt(cursor) : cursor);
  if (!items.length) return;
  if (trace.type === "bar") return drawBars(painter, trace, items, frame, scene);
  if (trace.mode.includes("lines")) return small || drawLines(painter, trace, items, frame);
  drawMarks(painter, trace, items, frame, scene, small);
}

function drawMarks(painter, trace, items, frame, { cursor, motion, theme }, small) {
  const { from, until, origin, late, faded, pinned } = trace.meta ?? {};
  const { left, top, width, height } = frame.rect;
  const [stride, taken, places, labels] = [strideOf(trace), new Set(), [], []];
  const hasText = trace.mode.includes("text") && !small;
  const moves = motion.busy && (origin || late);
  for (const item of items) {
    for (let point = item * stride; point < (item + 1) * stride; point++) {
      if (trace.x[point] === null || trace.y[point] === null) continue;
      let x = frame.x(trace.x[point]);
      let y = frame.y(trace.y[point]);
      let alpha = trace.marker.opacity ?? 1;
      if (faded?.[item] <= cursor) alpha *= 1 - (1 - FAINT) * motion.progress(faded[item], true);
      if (moves) {
        const arrived = motion.progress(from[item], late);
        if (until?.[item] <= cursor) alpha *= 1 - motion.progress(until[item], late);
        alpha *= origin ? Math.min(1, 5 * arrived) : arrived;
        if (origin && origin[1][item] !== null && motion.moments.has(from[item])) {
          const start = [frame.x(origin[0][item]), frame.y(origin[1][item])];
          [x, y] = [start[0] + arrived * (x - start[0]), start[1] + arrived * (y - start[1])];
          const trail = { stroke: trace.marker.color, width: 1.4, alpha: 0.7 * alpha * (1 - motion.progress(from[item], true)) };
          if (!small) painter.path([[start, [x, y]].map((end) => end.map(near))], trail);
        }
      }
      const beyond = x < left - RIM || x > left + width + RIM || y < top - RIM || y > top + height + RIM;
      if (beyond && !(pinned && !small)) continue;
      if (beyond) [x, y] = pointTo(painter, [x, y], frame.rect, trace.marker.color);
      // Late in a run, hundreds of points share a pixel.
      const pixel = Math.round(x * painter.density) * 8192 + Math.round(y * painter.density);
      if (alpha < 0.03 || taken.has(pixel)) continue;
      taken.add(pixel);
      if (!beyond) places.push(x, y, alpha);
      if (hasText) labels.push([trace.text[point], [x, y]]);
    }
  }
  painter.marks(trace.marker, small ? 0.55 : 1, places, frame.rect);
  for (const [text, place] of labels) label(painter, trace, text, place, frame.rect, theme.paper);
}

const near = (pixels) => Math.max(-FAR, Math.min(FAR, pixels));

// An arrow at the frame's edge, towards a place beyond it. Returns where its tail is.
function pointTo(painter, [x, y], { left, top, width, height }, colour) {
  const centre = [left + width / 2, top + height / 2];
  const reach = Math.max(Math.abs(x - centre[0]) / (width / 2 - 4), Math.abs(y - centre[1]) / (height / 2 - 4));
  const length = Math.hypot(x - centre[0], y - centre[1]);
  const [tip, tail] = [0, 24].map((back) => [x, y].map((end, side) => centre[side] + (end - centre[side]) * (1 / reach - back / length)));
  painter.path([[tail, tip]], { stroke: colour, width: 2.5 });
  arrowHead(painter, tail, tip, { size: 13, color: colour, standoff: 0 });
  return tail;
}

function label(painter, { textfont: font, textposition, marker }, text, [x, y], rect, paper) {
  const lines = text.split("<br>").map(plain);
  const [step, gap] = [LINE_HEIGHT * font.size * painter.factor, (0.65 * marker.size + 3) * painter.factor];
  const [width, height] = [Math.max(...lines.map((line) => painter.measure(line, font))), step * lines.length];
  const [vertical, side] = textposition.split(" ");
  const above = vertical === "top" ? y - gap - height > rect.top : y + gap + height > rect.top + rect.height;
  const top = vertical === "middle" ? y - height / 2 : above ? y - gap - height : y + gap;
  const middle = Math.max(rect.left + width / 2 + 5, Math.min(rect.left + rect.width - width / 2 - 5, side === "right" ? x + gap + width / 2 : x));
  const boxed = lines.length > 1;
  if (boxed) painter.path([corners({ left: middle - width / 2 - 4, top: top - 2, width: width + 8, height: height + 3 })], { fill: paper, alpha: 0.88 });
  lines.forEach((line, row) => painter.text(line, middle, top + (row + 0.5) * step, font, { align: 0.5, halo: boxed ? null : paper }));
}

function drawLines(painter, trace, items, frame) {
  const stride = strideOf(trace);
  const lines = [[]];
  for (const item of items) {
    for (let point = item * stride; point < (item + 1) * stride; point++) {
      if (trace.x[point] === null || trace.y[point] === null) lines.push([]);
      else lines.at(-1).push([near(frame.x(trace.x[point])), near(frame.y(trace.y[point]))]);
    }
  }
  const drawn = lines.filter((line) => line.length > 1);
  const { color: stroke, width = 2, dash } = trace.line;
  painter.path(drawn, { stroke, width: width * painter.factor, dash, fill: trace.fillcolor, alpha: trace.opacity ?? 1 });
  if (trace.marker?.symbol === "arrow") for (const line of drawn) arrowHead(painter, line.at(-2), line.at(-1), trace.marker);
}

function arrowHead(painter, from, to, { size, color, standoff }) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (length < size + standoff) return;
  const [along, down] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
  const corner = (back, aside) => [to[0] - back * along - aside * down, to[1] - back * down + aside * along];
  painter.path([[corner(standoff, 0), corner(standoff + size, 0.42 * size), corner(standoff + size, -0.42 * size)]], { fill: color });
}

export function barRect({ x, y, base, width }, item, frame) {
  const [left, top] = [frame.x(base?.[item] ?? 0), frame.y(y[item] - width / 2)];
  return { left, top, width: frame.x(x[item]) - frame.x(0), height: frame.y(y[item] + width / 2) - top };
}

function drawBars(painter, trace, items, frame, { theme }) {
  for (const item of items) {
    const rect = barRect(trace, item, frame);
    const [text, middle] = [trace.text?.[item], rect.top + rect.height / 2];
    painter.path([corners(rect)], { fill: trace.marker.color });
    if (text && trace.textposition === "outside") painter.text(text, rect.left + rect.width + 3, middle, { size: 11, color: theme.ink });
    else if (text && rect.width > 12) painter.text(text, rect.left + rect.width / 2, middle, { size: 11, color: "#10141c" }, { align: 0.5 });
  }
}
