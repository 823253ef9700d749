// A view, [left, right, bottom, top], that eases to wherever it is aimed.

import { ease } from "./motion.js";

const FOLLOWING = 950; // ms
const SCRUBBING = 220;

export const sameView = (one, other) => one.every((edge, side) => edge === other[side]);
export const widthOf = (view) => view[1] - view[0];

export function holds(outer, inner) {
  const [across, up] = [1e-6 * widthOf(inner), 1e-6 * (inner[3] - inner[2])];
  return outer[0] <= inner[0] + across && outer[1] >= inner[1] - across && outer[2] <= inner[2] + up && outer[3] >= inner[3] - up;
}

export class Camera {
  // Returns the view for this frame.
  aim(target, motion, cursor) {
    if (!this.target || motion.calm) {
      Object.assign(this, { target, view: target, moving: false });
    } else if (!sameView(target, this.target)) {
      const duration = motion.busy ? Math.max(SCRUBBING, FOLLOWING * motion.scale) : SCRUBBING;
      const wait = this.moving ? 0 : motion.wait(cursor);
      Object.assign(this, { target, from: this.view, start: motion.now + wait, duration, moving: true });
    }
    if (this.moving) {
      const share = (motion.now - this.start) / this.duration;
      this.moving = share < 1;
      this.view = this.moving ? between(this.from, target, ease(share)) : target;
    }
    return this.view;
  }
}

// The size changes by equal ratios, so that a deep zoom keeps an even pace and its goal stays in sight.
function between(from, to, share) {
  const ratio = widthOf(to) / widthOf(from);
  const left = Math.abs(ratio - 1) < 1e-3 ? 1 - share : (ratio ** share - ratio) / (1 - ratio);
  return from.map((edge, side) => to[side] + left * (edge - to[side]));
}
