// A chart with its title and key, as an SVG or PNG file.

import { download } from "./download.js";
import { escaped } from "./painters.js";

const BORDER = 12; // pixels
const PNG_SCALE = 3;
const PAINTS = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "opacity", "color", "font-size", "font-family", "font-weight"];
const LEFT_OUT = "svg, select, .hha-plot, .hha-tools, button:not([aria-pressed=true])";

// `pictures` are pairs of an element inside the card and the SVG of what it shows.
export function cardSvg(card, pictures, paper) {
  const box = card.getBoundingClientRect();
  const place = ({ left, top }) => `translate(${left - box.left + BORDER} ${top - box.top + BORDER})`;
  const parts = pictures.map(([element, svg]) => `<g transform="${place(element.getBoundingClientRect())}">${svg}</g>`);
  const { drawings, lines } = surroundings(card, pictures.map(([element]) => element));
  for (const { svg, rect } of drawings) parts.push(`<g transform="${place(rect)}">${svg}</g>`);
  for (const { text, rect, style, baseline } of lines) {
    const type = `font-family="${escaped(style.fontFamily)}" font-size="${style.fontSize}" font-weight="${style.fontWeight}" fill="${style.color}"`;
    // The width is fixed, because the file may be opened where the page's font is missing.
    parts.push(`<text transform="${place(rect)}" y="${baseline}" textLength="${rect.width}" lengthAdjust="spacingAndGlyphs" ${type}>${escaped(text)}</text>`);
  }
  const [width, height] = [box.width, box.height].map((side) => Math.ceil(side) + 2 * BORDER);
  const sheet = `<rect width="${width}" height="${height}" fill="${escaped(paper)}"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${sheet}${parts.join("")}</svg>`;
}

// What stands in a card besides these plots: its inline drawings and its lines of text, each with its place.
export function surroundings(card, plots) {
  const isFree = (element) => element.checkVisibility() && !plots.some((plot) => plot.contains(element));
  const drawings = [...card.querySelectorAll("svg")]
    .filter((drawing) => isFree(drawing) && !drawing.parentElement.closest(LEFT_OUT))
    .map((drawing) => ({ svg: painted(drawing), rect: drawing.getBoundingClientRect() }));
  const [lines, walker] = [[], document.createTreeWalker(card, NodeFilter.SHOW_TEXT)];
  while (walker.nextNode()) {
    const { parentElement: parent } = walker.currentNode;
    if (!isFree(parent) || parent.closest(LEFT_OUT)) continue;
    const style = getComputedStyle(parent);
    for (const line of linesOf(walker.currentNode)) lines.push({ ...line, style, baseline: line.rect.height / 2 + 0.33 * parseFloat(style.fontSize) });
  }
  return { drawings, lines };
}

// A text node as the browser broke it into lines.
function linesOf(node) {
  const [lines, range] = [[], document.createRange()];
  for (const word of node.data.matchAll(/\S+/g)) {
    range.setStart(node, word.index);
    range.setEnd(node, word.index + word[0].length);
    const { left, top, right, height } = range.getBoundingClientRect();
    if (lines.at(-1)?.rect.top !== top) lines.push({ start: word.index, rect: { left, top, height } });
    const line = lines.at(-1);
    [line.text, line.rect.width] = [node.data.slice(line.start, word.index + word[0].length), right - line.rect.left];
  }
  return lines;
}

// A copy of an inline drawing that needs no style sheet.
function painted(drawing) {
  const copy = drawing.cloneNode(true);
  const copies = [copy, ...copy.querySelectorAll("*")];
  [drawing, ...drawing.querySelectorAll("*")].forEach((element, place) => {
    const style = getComputedStyle(element);
    copies[place].setAttribute("style", PAINTS.map((name) => `${name}:${style.getPropertyValue(name)}`).join(";"));
  });
  const { width, height } = drawing.getBoundingClientRect();
  for (const [name, value] of Object.entries({ width, height })) copy.setAttribute(name, value);
  return new XMLSerializer().serializeToString(copy);
}

export async function rasterised(svg, scale) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: scale * image.width, height: scale * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas;
}

export async function savePicture(svg, name, kind) {
  if (kind === "svg") return download(new Blob([svg], { type: "image/svg+xml" }), `${name}.svg`);
  (await rasterised(svg, PNG_SCALE)).toBlob((blob) => download(blob, `${name}.png`));
}
