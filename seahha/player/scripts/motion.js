// When things move. Each cursor that a forward move passes gets a moment, from which its marks travel, then settle.

const TRAVEL = 520; // ms, like the rest
const SETTLE = 380;
const STAGGER = 420; // between the first and the last offspring of one move
const WHOLE = TRAVEL + SETTLE + STAGGER;

export const ease = (share) => (share <= 0 ? 0 : share >= 1 ? 1 : share * share * (3 - 2 * share));
export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

export class Motion {
  moments = new Map();
  now = 0;
  scale = 1;
  calm = true;

  // `time` is how long there is until the next move; a quick one hurries.
  pass(first, last, time = Infinity) {
    if (prefersStillness()) return;
    this.scale = Math.min(1, time / WHOLE);
    const now = performance.now();
    for (let cursor = first; cursor <= last; cursor++) {
      this.moments.set(cursor, now + (this.scale * STAGGER * (cursor - first)) / Math.max(1, last - first));
    }
  }

  stop() {
    this.moments.clear();
  }

  tick() {
    [this.now, this.calm] = [performance.now(), prefersStillness()];
    for (const [cursor, moment] of this.moments) {
      if (this.now - moment < this.scale * (TRAVEL + SETTLE)) break;
      this.moments.delete(cursor);
    }
  }

  get busy() {
    return this.moments.size > 0;
  }

  // The last cursor at which everything has come to rest.
  restingAt(cursor) {
    return this.busy ? this.moments.keys().next().value - 1 : cursor;
  }

  // How far along, from 0 to 1, the change that a cursor brought is. A `late` one waits for the travelling.
  progress(cursor, late) {
    const moment = this.moments.get(cursor);
    if (moment === undefined) return 1;
    const age = (this.now - moment) / this.scale;
    return ease(late ? (age - TRAVEL) / SETTLE : age / TRAVEL);
  }

  // How long until the marks of this cursor have arrived.
  wait(cursor) {
    return Math.max(0, (this.moments.get(cursor) ?? -Infinity) + this.scale * TRAVEL - this.now);
  }
}
