// A run for slides: an animated GIF, or a strip of frames as a PNG. `gifenc` is vendor/gifenc.js.
/* global gifenc */

import { FrameMaker, spreadCursors } from "./frames.js";

const GIF_FRAMES = 40;
const FRAME_DELAY = 320; // ms; the whole takes about a quarter of a minute
const END_DELAY = 1800; // on the first and the last frame, so that the loop has a visible start
const COLOURS = 127; // enough for the bands and marks, and a smaller file than 255
const STRIP = { frames: 6, columns: 3, gap: 12 };

// `progress(done, total)` hears of each frame. It ends with an AbortError if the signal says so.
export async function forSlides(player, kind, progress, signal) {
  const maker = await FrameMaker.of(player, signal);
  try {
    const cursors = spreadCursors(player.film, kind === "gif" ? GIF_FRAMES : STRIP.frames);
    const writer = new (kind === "gif" ? GifWriter : StripWriter)(maker, cursors.length);
    for (const [place, cursor] of cursors.entries()) {
      signal.throwIfAborted();
      writer.add(await maker.frame(cursor), place);
      progress(place + 1, cursors.length);
    }
    return await writer.blob();
  } finally {
    maker.close();
  }
}

class GifWriter {
  constructor({ width, height }, count) {
    Object.assign(this, { width, height, count, encoder: gifenc.GIFEncoder() });
  }

  // Only the pixels that changed are written; the others are transparent, over the frame before.
  add(context, place) {
    const { width, height, before } = this;
    const pixels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
    const isNew = (pixel, at) => pixel !== before?.[at] || at === 0; // the corner keeps the paper in every palette
    const changed = new Uint8Array(pixels.filter(isNew).buffer);
    const palette = gifenc.quantize(changed, COLOURS);
    const colours = gifenc.applyPalette(changed, palette);
    palette[colours[0]] = [...changed.slice(0, 3)]; // exactly, or the picture would show as a box on the slide
    const indices = new Uint8Array(pixels.length).fill(palette.length);
    for (let at = 0, next = 0; at < pixels.length; at++) if (isNew(pixels[at], at)) indices[at] = colours[next++];
    const delay = place === 0 || place === this.count - 1 ? END_DELAY : FRAME_DELAY;
    this.encoder.writeFrame(indices, width, height, { palette: [...palette, [0, 0, 0]], delay, transparent: !!before, transparentIndex: palette.length, dispose: 1 });
    this.before = pixels;
  }

  blob() {
    this.encoder.finish();
    return new Blob([this.encoder.bytes()], { type: "image/gif" });
  }
}

class StripWriter {
  constructor({ width, height, player }, count) {
    const [across, down] = (this.pitch = [width + STRIP.gap, height + STRIP.gap]);
    const size = { width: Math.min(count, STRIP.columns) * across - STRIP.gap, height: Math.ceil(count / STRIP.columns) * down - STRIP.gap };
    this.context = Object.assign(document.createElement("canvas"), size).getContext("2d");
    Object.assign(this.context, { fillStyle: player.theme.paper }).fillRect(0, 0, size.width, size.height);
  }

  add({ canvas }, place) {
    this.context.drawImage(canvas, (place % STRIP.columns) * this.pitch[0], Math.floor(place / STRIP.columns) * this.pitch[1]);
  }

  blob() {
    return new Promise((done) => this.context.canvas.toBlob(done));
  }
}
