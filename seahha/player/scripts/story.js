// A story's beats, the presenter's keys, and what trials come to in money and time. The board is story_film.py's.

import { prefersStillness } from "./motion.js";

const BEAT_COUNT = 3;
const SEARCH_BEAT = 2;
const BEAT_KEYS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -BEAT_COUNT, End: BEAT_COUNT };
const HOURS_IN = { minutes: 1 / 60, hours: 1, days: 24 };
const OWN_CLICKS = "a, button, input, select, label, form, .hha-transport, .hha-card";

const inFigures = (value, decimals) => value.toLocaleString("en-US", { maximumFractionDigits: decimals });

function asMoney(amount, currency) {
  const cents = amount < 1000 && Math.abs(amount - Math.round(amount)) > 1e-9;
  const digits = amount < 0.1 ? { maximumSignificantDigits: 2 } : { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  return currency + (/\p{L}$/u.test(currency) ? "\u00a0" : "") + (cents ? amount.toLocaleString("en-US", digits) : inFigures(amount, 0));
}

function asTime(hours) {
  const [value, unit] = hours >= 24 ? [hours / 24, "day"] : hours >= 1 ? [hours, "hour"] : hours >= 1 / 60 ? [60 * hours, "minute"] : [3600 * hours, "second"];
  const figures = inFigures(value, value < 100 ? 1 : 0);
  return `${figures}\u00a0${unit}${figures === "1" ? "" : "s"}`;
}

export class Story {
  constructor(player) {
    const board = player.root.querySelector("[data-story]");
    Object.assign(this, { player, board, form: board.querySelector("form"), beat: 0, cost: {} });
    this.readCost();
    board.addEventListener("click", ({ target }) => {
      const { beat, step } = target.closest("button")?.dataset ?? {};
      if (beat || step) this.go(beat ? Number(beat) : this.beat + Number(step));
      else if (!target.closest(OWN_CLICKS) && getSelection().isCollapsed) this.go(this.beat + 1);
    });
    this.form.addEventListener("input", () => {
      this.readCost();
      this.draw();
    });
    this.form.addEventListener("change", () => this.remember());
    this.form.addEventListener("submit", (event) => event.preventDefault());
  }

  // A host gives the beat and the cost in `start.story`, and hears of changes. With none, the address's fragment has them.
  open(start) {
    if (this.beat && !start) return;
    this.hosted = !!start?.story;
    const { beat, ...cost } = start?.story ?? Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    for (const field of this.form.elements) {
      const before = field.value;
      field.value = cost[field.name] ?? before;
      if (!isSound(field)) field.value = before;
    }
    this.readCost();
    this.show(Math.trunc(Number(beat)) || 1);
  }

  // Returns whether the key was the story's. A remote control's Page keys work even while a field has the focus.
  key(event) {
    const { key, target } = event;
    if (event.altKey || event.ctrlKey || event.metaKey) return false;
    const inField = target.closest?.("input, select, textarea");
    if (key === "Enter" && inField && this.form.contains(target)) target.blur();
    const scrolls = /Up|Down/.test(key) && key.startsWith("Arrow") && this.board.offsetHeight > innerHeight;
    const advances = key === " " && this.beat !== SEARCH_BEAT && !target.closest?.("a, button");
    const step = advances ? 1 : BEAT_KEYS[key];
    if (!step || scrolls || (inField && !key.startsWith("Page"))) return this.beat !== SEARCH_BEAT;
    event.preventDefault();
    inField?.blur();
    this.go(this.beat + step);
    return true;
  }

  go(beat) {
    const before = this.beat;
    this.show(beat);
    if (this.beat === before) return;
    this.remember();
    if (this.board.getBoundingClientRect().top < 0) this.board.scrollIntoView();
  }

  show(wanted) {
    const { player } = this;
    const beat = Math.max(1, Math.min(BEAT_COUNT, wanted));
    if (beat === this.beat) return this.draw();
    const plays = beat === SEARCH_BEAT && !prefersStillness();
    this.beat = beat;
    player.tabs.beat = `${beat}`;
    player.wanted = plays || beat < SEARCH_BEAT ? 1 : Infinity;
    player.motion.stop();
    player.play(plays);
  }

  // A field that cannot be read keeps its last good value, and says why.
  readCost() {
    const fields = [...this.form.elements];
    for (const field of fields.filter(isSound)) this.cost[field.name] = field.type === "number" ? field.valueAsNumber : field.value.trim();
    this.form.querySelector("[role=alert]").textContent = fields.find((field) => !isSound(field))?.dataset.rule ?? "";
    for (const field of fields) field.style.setProperty("--letters", field.value.length);
  }

  remember() {
    const state = { beat: this.beat, ...this.cost };
    if (this.hosted) this.player.tell("story", state);
    else history.replaceState(null, "", `#${new URLSearchParams(state)}`);
  }

  draw() {
    const { player, board, beat } = this;
    const { price, currency, duration, duration_unit: unit } = this.cost;
    for (const sum of player.all("[data-money]")) sum.textContent = asMoney(sum.dataset.money * price, currency);
    for (const sum of player.all("[data-time]")) sum.textContent = asTime(sum.dataset.time * duration * HOURS_IN[unit]);
    for (const button of player.all("button[data-beat]")) button.ariaCurrent = Number(button.dataset.beat) === beat ? "step" : null;
    for (const button of player.all("[data-step]")) button.ariaDisabled = beat === (button.dataset.step > 0 ? BEAT_COUNT : 1);
    board.dataset.story = beat;
  }
}

function isSound(field) {
  return field.validity.valid && field.value.trim() !== "" && (field.type !== "text" || field.value.length <= field.maxLength);
}
