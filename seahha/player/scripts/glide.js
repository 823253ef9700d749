// Eases a figure's axes and traces into those of the next figure, matching traces by name.

import { ease, prefersStillness } from "./motion.js";

const GLIDE = 450; // ms

export class Glide {
  // Returns the figure to draw now.
  towards(figure, now) {
    if (figure !== this.target) Object.assign(this, { target: figure, from: prefersStillness() ? null : this.shown, start: now });
    const share = this.from ? ease((now - this.start) / GLIDE) : 1;
    this.moving = share < 1;
    return (this.shown = this.moving ? figureBetween(this.from, figure, share) : figure);
  }
}

function figureBetween(from, to, share) {
  const mixed = (start, end) =>
    start?.length === end.length ? end.map((value, place) => (value === null || start[place] === null ? value : start[place] + share * (value - start[place]))) : end;
  const data = to.data.map((trace) => {
    const before = from.data.find(({ name }) => name === trace.name);
    return { ...trace, x: mixed(before?.x, trace.x), y: mixed(before?.y, trace.y) };
  });
  const axes = ["xaxis", "yaxis"].map((name) => [name, { ...to.layout[name], range: mixed(from.layout[name].range, to.layout[name].range) }]);
  return { ...to, data, layout: { ...to.layout, ...Object.fromEntries(axes) } };
}
