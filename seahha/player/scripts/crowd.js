// Very many marks of one colour, added up pixel by pixel: a call to the canvas for each took most of a step's time.

let opacities = new Float32Array(0);

// A sprite's colour, and the pixels that it covers.
function inkOf(sprite) {
  const { data } = sprite.getContext("2d").getImageData(0, 0, sprite.width, sprite.height);
  const ink = { across: [], down: [], shares: [], colour: 0 };
  let strongest = 0;
  for (let pixel = 0; 4 * pixel < data.length; pixel++) {
    const [red, green, blue, alpha] = data.subarray(4 * pixel, 4 * pixel + 4);
    if (alpha > strongest) [strongest, ink.colour] = [alpha, red | (green << 8) | (blue << 16)];
    if (!alpha) continue;
    ink.across.push((pixel % sprite.width) - sprite.width / 2);
    ink.down.push(Math.floor(pixel / sprite.width) - sprite.width / 2);
    ink.shares.push(alpha / 255);
  }
  return ink;
}

export function drawCrowd(context, sprite, places, rect, density) {
  const { across, down, shares, colour } = (sprite.ink ??= inkOf(sprite));
  const [left, top, width, height] = [rect.left, rect.top, rect.width, rect.height].map((side) => Math.round(side * density));
  if (opacities.length < width * height) opacities = new Float32Array(width * height);
  opacities.fill(0, 0, width * height);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let place = 0; place < places.length; place += 3) {
    const centreX = Math.round(places[place] * density) - left;
    const centreY = Math.round(places[place + 1] * density) - top;
    for (let dot = 0; dot < shares.length; dot++) {
      const x = centreX + across[dot];
      const y = centreY + down[dot];
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      const at = y * width + x;
      opacities[at] += shares[dot] * places[place + 2] * (1 - opacities[at]);
      pixels[at] = colour | ((opacities[at] * 255) << 24);
    }
  }
  const layer = new OffscreenCanvas(width, height);
  layer.getContext("2d", { willReadFrequently: true }).putImageData(image, 0, 0);
  context.drawImage(layer, left / density, top / density, width / density, height / density);
}
