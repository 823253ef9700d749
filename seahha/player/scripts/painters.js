// Two ways to put the same marks down: on a canvas for the screen, and as SVG for a file.

import { drawCrowd } from "./crowd.js";

const polygon = (corners, turn = 0, inner = 1) =>
  Array.from({ length: corners }, (_, corner) => {
    const [angle, radius] = [2 * Math.PI * (corner / corners + turn), corner % 2 ? inner : 1];
    return [1.1 * radius * Math.sin(angle), -1.1 * radius * Math.cos(angle)];
  });
const ARM = 0.36;
const TURNS = [([x, y]) => [x, y], ([x, y]) => [-y, x], ([x, y]) => [-x, -y], ([x, y]) => [y, -x]];
// Plotly's symbols, with a radius of 1. Outlines are closed; strokes are pairs of ends.
const OUTLINES = {
  square: [[-1, -1], [1, -1], [1, 1], [-1, 1]],
  diamond: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
  cross: TURNS.flatMap((turn) => [[-ARM, -1.15], [ARM, -1.15], [ARM, -ARM]].map(turn)),
  star: polygon(10, 0, 0.45),
  pentagon: polygon(5),
  hexagon: polygon(6),
  "triangle-up": polygon(3),
  "triangle-right": polygon(3, 0.25),
  "triangle-down": polygon(3, 0.5),
  "triangle-left": polygon(3, 0.75),
};
const STROKES = { "cross-thin": [[[-1, 0], [1, 0]], [[0, -1], [0, 1]]], "x-thin": [[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]], "line-ne": [[[-1, 1], [1, -1]]] };
const DASHES = { dot: [1.5, 3], dash: [5, 4] };
const CROWD = 80; // marks
const SHADES = 16; // of opacity; a sprite for each is far cheaper to draw than a blended one

const rounded = (value) => Math.round(100 * value) / 100;
const joined = (points) => `M${points.map((point) => point.map(rounded).join(" ")).join("L")}`;

// A marker as a path round the origin, with its fill and stroke.
function shapeOf({ symbol = "circle", size, color, line = {} }, factor) {
  const [name, open] = symbol.split(/-(?=open)/);
  const radius = (size * factor) / 2;
  const grown = (points) => joined(points.map(([x, y]) => [x * radius, y * radius]));
  const circle = `M${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
  const path = STROKES[name]?.map(grown).join("") ?? (OUTLINES[name] ? `${grown(OUTLINES[name])}Z` : circle);
  const width = (line.width ?? 0) * factor;
  return { path, fill: open || STROKES[name] ? null : color, stroke: width ? (open ? color : line.color) : null, width, reach: 1.3 * radius + width };
}

export function escaped(text) {
  return String(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export class CanvasPainter {
  sprites = new Map();
  widths = new Map();

  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
  }

  begin({ width, height, factor, family }) {
    const density = window.devicePixelRatio;
    if (density !== this.density || factor !== this.factor || this.sprites.size > 600) this.sprites.clear();
    if (this.widths.size > 2000 || document.fonts.status !== this.fonts) this.widths.clear();
    Object.assign(this, { density, factor, family, fonts: document.fonts.status, fontInUse: null });
    const size = { width: Math.round(width * density), height: Math.round(height * density) };
    if (size.width !== this.canvas.width || size.height !== this.canvas.height) {
      Object.assign(this.canvas, size);
      Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` }); // whole pixels, or the text blurs
    }
    this.context.setTransform(density, 0, 0, density, 0, 0);
    this.context.clearRect(0, 0, width + 1, height + 1);
  }

  // `places` holds x, y and opacity for each mark in turn. None matters beyond `rect`.
  marks(marker, scale, places, rect) {
    const { context, density } = this;
    const key = JSON.stringify([marker, scale]);
    if (!this.sprites.has(key)) this.sprites.set(key, { shape: shapeOf(marker, this.factor * scale), shades: [] });
    const { shape, shades } = this.sprites.get(key);
    const spriteOf = (shade) => (shades[shade] ??= this.sprite(shape, shade / SHADES));
    if (places.length > 3 * CROWD && !(shape.fill && shape.stroke)) return drawCrowd(context, spriteOf(SHADES), places, rect, density);
    for (let place = 0; place < places.length; place += 3) {
      const sprite = spriteOf(Math.round(places[place + 2] * SHADES));
      const [left, top] = [0, 1].map((side) => Math.round(places[place + side] * density - sprite.width / 2) / density);
      context.drawImage(sprite, left, top, sprite.width / density, sprite.width / density);
    }
  }

  sprite({ path, fill, stroke, width, reach }, alpha) {
    const side = 2 * Math.ceil(reach * this.density);
    const sprite = Object.assign(document.createElement("canvas"), { width: side, height: side });
    const context = sprite.getContext("2d");
    context.setTransform(this.density, 0, 0, this.density, side / 2, side / 2);
    Object.assign(context, { globalAlpha: alpha, fillStyle: fill, strokeStyle: stroke, lineWidth: width, lineJoin: "round" });
    if (fill) context.fill(new Path2D(path));
    if (stroke) context.stroke(new Path2D(path));
    return sprite;
  }

  path(lines, { stroke, width = 1, dash, fill, alpha = 1 }) {
    const { context } = this;
    context.beginPath();
    for (const line of lines) line.forEach(([x, y], place) => (place ? context.lineTo(x, y) : context.moveTo(x, y)));
    Object.assign(context, { globalAlpha: alpha, fillStyle: fill, strokeStyle: stroke, lineWidth: width, lineJoin: "round" });
    context.setLineDash(DASHES[dash] ?? []);
    if (fill) context.fill();
    if (stroke && width) context.stroke();
    context.globalAlpha = 1;
  }

  font({ size, weight = 400 }) {
    return `${weight} ${size * this.factor}px ${this.family}`;
  }

  // Setting the font costs more than writing a word in it.
  useFont(font) {
    if (this.fontInUse !== this.font(font)) this.context.font = this.fontInUse = this.font(font);
  }

  measure(text, font) {
    const key = `${this.font(font)} ${text}`;
    if (!this.widths.has(key)) {
      this.useFont(font);
      this.widths.set(key, this.context.measureText(text).width);
    }
    return this.widths.get(key);
  }

  // `y` is the middle of the letters, and `align` is 0, 0.5 or 1 for left, centre or right.
  text(text, x, y, font, { align = 0, halo, upright } = {}) {
    const { context, density } = this;
    const [across, down] = [x, y].map((pixels) => Math.round(pixels * density));
    const drop = Math.round(0.34 * font.size * this.factor);
    this.useFont(font);
    context.setTransform(...(upright ? [0, -density, density, 0] : [density, 0, 0, density]), across, down);
    Object.assign(context, { textAlign: ["left", "center", "right"][2 * align], fillStyle: font.color });
    if (halo) {
      context.setLineDash([]);
      Object.assign(context, { strokeStyle: halo, lineWidth: 3.5, lineJoin: "round" }).strokeText(text, 0, drop);
    }
    context.fillText(text, 0, drop);
    context.setTransform(density, 0, 0, density, 0, 0);
  }

  image(canvas, { left, top, width, height }, alpha) {
    this.context.globalAlpha = alpha;
    this.context.drawImage(canvas, left, top, width, height);
    this.context.globalAlpha = 1;
  }

  clipped({ left, top, width, height }, draw) {
    const { context } = this;
    context.save();
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
    draw();
    context.restore();
    this.fontInUse = null;
  }
}

const paints = (fill, stroke, width) => `fill="${escaped(fill ?? "none")}" stroke="${escaped(stroke ?? "none")}" stroke-width="${rounded(width)}"`;

export class SvgPainter {
  parts = [];
  density = 2;

  // It measures text with the painter of the same picture on screen.
  constructor(screen) {
    Object.assign(this, { factor: screen.factor, family: screen.family, measure: screen.measure.bind(screen) });
  }

  marks(marker, scale, places) {
    const { path, fill, stroke, width } = shapeOf(marker, this.factor * scale);
    for (let place = 0; place < places.length; place += 3) {
      const [x, y, alpha] = places.slice(place, place + 3).map(rounded);
      this.parts.push(`<path class="point" transform="translate(${x} ${y})" d="${path}" ${paints(fill, stroke, width)} opacity="${alpha}"/>`);
    }
  }

  path(lines, { stroke, width = 1, dash, fill, alpha = 1 }) {
    const dashes = DASHES[dash]?.join(" ") ?? "none";
    if (lines.length) this.parts.push(`<path d="${lines.map(joined).join("")}" ${paints(fill, stroke, width)} stroke-dasharray="${dashes}" opacity="${alpha}"/>`);
  }

  text(text, x, y, { size, weight = 400, color }, { align = 0, halo, upright } = {}) {
    const place = `transform="translate(${rounded(x)} ${rounded(y)}) rotate(${upright ? -90 : 0})" y="${rounded(0.34 * size * this.factor)}"`;
    const type = `font-family="${escaped(this.family)}" font-size="${size * this.factor}" font-weight="${weight}" text-anchor="${["start", "middle", "end"][2 * align]}"`;
    if (halo) this.parts.push(`<text ${place} ${type} ${paints(halo, halo, 3.5)} stroke-linejoin="round">${escaped(text)}</text>`);
    this.parts.push(`<text ${place} ${type} fill="${escaped(color)}">${escaped(text)}</text>`);
  }

  image(canvas, { left, top, width, height }, alpha) {
    this.parts.push(`<image x="${left}" y="${top}" width="${width}" height="${height}" opacity="${alpha}" preserveAspectRatio="none" href="${canvas.toDataURL()}"/>`);
  }

  clipped({ left, top, width, height }, draw) {
    this.parts.push(`<svg x="${left}" y="${top}" width="${width}" height="${height}" viewBox="${left} ${top} ${width} ${height}">`);
    draw();
    this.parts.push("</svg>");
  }
}
