// Leads a student through a lesson's film (lessons/lesson_film.py): predict, try the control, and only then the verdict.

import { HiddenCurve, HiddenLandscape } from "./lesson_clicks.js";
import { prefersStillness } from "./motion.js";
import { escaped } from "./painters.js";

const CLICKABLE = { hidden: HiddenLandscape, curve: HiddenCurve };
const REPORT_GAP = 250; // ms between two reports, as each has the app run its page again

export class Lesson {
  constructor(player) {
    this.player = player;
    const on = (type, selector, listener) => player.root.addEventListener(type, (event) => event.target.closest(selector) && listener(event));
    on("click", "[data-lesson]", ({ target }) => this.press(target.closest("[data-lesson]")));
    on("input", "[data-position]", ({ target }) => this.slide(target.valueAsNumber));
    on("keydown", "[data-aim]", (event) => this.aimBy(event));
  }

  // The film was read, perhaps only because the theme changed.
  read(play) {
    this.report();
    Object.assign(this, { play, clicking: CLICKABLE[play.kind] && new CLICKABLE[play.kind](play) });
    this.begin(this.progress);
  }

  // `progress` may come from an address that anyone has edited. `offers` are the requests that the host answers.
  enter({ progress, offers = [] }) {
    Object.assign(this, { offers, tried: new Set(), watched: false, aim: null });
    this.begin(progress);
    this.player.unit = this.play.unit ?? "generation";
    this.player.wanted = this.stage === "verdict" ? Infinity : (this.play.pause ?? Infinity);
    if (this.stage === "try") this.playOnceOpen();
  }

  begin(progress) {
    const { answer, position, clicks, verdict } = progress ?? {};
    const { options, positions, opening, budget } = this.play;
    const below = (value, count) => (Number.isInteger(value) && value >= 0 && value < count ? value : null);
    const isPoint = (point) => Array.isArray(point) && point.length > 0 && point.every(Number.isFinite);
    const spent = this.clicking && Array.isArray(clicks) ? clicks.filter(isPoint).slice(0, budget * positions) : [];
    const furthest = this.clicking ? Math.min(positions, Math.floor(spent.length / budget) + 1) : positions;
    const chosen = below(answer, options.length);
    this.progress = { answer: chosen, position: below(position, furthest) ?? opening, clicks: spent, verdict: !!verdict && chosen !== null };
    this.tried ??= new Set();
    this.refresh();
  }

  get stage() {
    return this.progress.answer === null ? "predict" : this.progress.verdict ? "verdict" : "try";
  }

  // A version-1 lesson asks who did better, so its clicks may come before the answer.
  get takesClicks() {
    return this.stage !== "predict" || !!this.play.seeds;
  }

  get seed() {
    return this.play.seeds?.[this.progress.position];
  }

  get hasTried() {
    const { positions, moves = 1, seeds, awaitsClicks } = this.play;
    const moved = this.tried.size >= Math.min(positions - 1, moves);
    return (this.view ? this.view.enough && !awaitsClicks : moved) && (!seeds || this.watched);
  }

  change(changes) {
    Object.assign(this.progress, changes);
    this.refresh();
    this.unreported = true;
    if (!this.reporting) this.report();
  }

  report() {
    clearTimeout(this.reporting);
    this.reporting = this.unreported && this.player.film && setTimeout(() => this.report(), REPORT_GAP);
    if (this.reporting) this.player.tell("progress", this.progress);
    this.unreported = false;
  }

  refresh() {
    const { player, progress, stage } = this;
    if (progress.position !== this.play.opening) this.tried.add(progress.position);
    this.view = this.clicking?.view(progress, this.aim, this.takesClicks);
    const scene = !this.view || (this.view.spent && stage !== "predict") ? "revealed" : "hidden";
    Object.assign(player.tabs, { stage, scene, position: progress.position });
    [this.filled, player.state] = [new WeakMap(), null];
    player.redraw();
  }

  press({ dataset: { lesson: action }, value }) {
    if (action === "answer") {
      this.change({ answer: Number(value) });
      this.playOnceOpen();
      this.focusing = ["[data-position]", "[data-aim]", ".hha-task"];
    } else if (action === "verdict") {
      this.change({ verdict: true });
      this.focusing = ["[data-mark]"];
    } else if (action === "again") {
      this.player.play(false);
      this.enter({ offers: this.offers });
      this.change({});
      this.focusing = ["[data-lesson=answer]"];
    } else if (action === "another") {
      this.change({ position: this.progress.position + 1 });
      this.focusing = ["[data-aim]"];
    } else if (action === "suggested") {
      this.measure(this.view.suggestion);
    }
  }

  // A run that has no slider to wait for starts as soon as it may be seen.
  playOnceOpen() {
    if (this.play.seeds && this.play.positions === 1 && this.player.tabs.scene === "revealed") this.player.play(!prefersStillness());
  }

  // The first move sets the runs going. Later ones keep the moment, so that outcomes can be compared at once.
  slide(position) {
    const { player } = this;
    if (!this.tried.size) this.watched = false;
    this.change({ position });
    if (this.play.kind === "runs" && player.cursor <= this.play.pause) player.play(!prefersStillness());
  }

  measure(point) {
    const landed = this.takesClicks && this.clicking?.land(point, this.progress);
    if (!landed) return;
    this.change({ clicks: [...this.progress.clicks, landed] });
    if (!this.view.spent || this.stage === "predict") return;
    this.focusing = ["[data-lesson=verdict]:enabled", "[data-lesson=another]", "[data-action=play]"];
    if (this.player.film.length > 1 && !prefersStillness()) {
      this.player.wanted = 1;
      this.player.play(true);
    }
  }

  aimBy(event) {
    const measures = event.key === "Enter" || event.key === " ";
    if (!measures && !event.key.startsWith("Arrow")) return;
    event.preventDefault();
    event.stopPropagation();
    this.aim = this.clicking.aimed(this.aim, event.key);
    if (measures) this.measure(this.aim);
    this.refresh();
  }

  // The figure with the student's own points, and without what they may not see yet.
  fill(figure) {
    if (!figure.canvas) return figure;
    if (!this.filled.has(figure)) {
      const reached = { answered: this.stage !== "predict", revealed: this.player.tabs.scene === "revealed" };
      const data = figure.data.filter(({ when }) => !when || reached[when]).map((trace) => ({ ...trace, ...this.view?.fills[trace.name] }));
      this.filled.set(figure, { ...figure, data });
    }
    return this.filled.get(figure);
  }

  // Brings the words and controls into step, once the player has drawn its own.
  follow() {
    const { player, progress, play, stage, view } = this;
    const write = (selector, html) => player.all(selector).forEach((element) => element.written === html || (element.innerHTML = element.written = html));
    this.watched ||= stage !== "predict" && player.tabs.scene === "revealed" && player.cursor === player.film.length;
    player.root.firstElementChild.dataset.stage = stage;
    for (const step of player.all("[data-step]")) step.ariaCurrent = step.dataset.step === stage ? "step" : null;
    for (const part of player.all(".hha-transport, .hha-caption footer")) part.inert = stage === "predict";
    for (const slider of player.all("[data-position]")) {
      const stops = [...slider.nextElementSibling.children];
      Object.assign(slider, { value: progress.position, disabled: stage === "predict", ariaValueText: stops[progress.position].textContent });
      stops.forEach((stop, place) => stop.classList.toggle("chosen", place === progress.position));
    }
    for (const button of player.all("[data-request]")) button.hidden = !this.offers?.includes(button.dataset.request);
    for (const button of player.all(".hha-control [data-lesson]")) button.hidden = !view.offers[button.dataset.lesson];
    player.all("[data-lesson=verdict]")[0].disabled = !this.hasTried;
    if (view) write("[data-status]", view.status);
    if (view) write("[data-text=title-you]", view.title);
    write("[data-prediction]", escaped(play.options[progress.answer] ?? ""));

    const { right, words } = play.verdicts[play.verdictAt[view?.bestCell] ?? 0];
    const isRight = right.includes(progress.answer);
    const truth = escaped(play.options[isRight ? progress.answer : right[0]] ?? "");
    write("[data-mark]", stage === "verdict" ? `<b>${isRight ? "Right." : "You predicted otherwise."}</b> ${truth && `${isRight ? "" : "The answer: "}${truth}.`}` : "");
    write("[data-explanation]", stage === "verdict" ? words : "");
    player.all("[data-mark]")[0].classList.toggle("right", isRight);

    // What had the focus has just been hidden, so a keyboard would otherwise start again from the top.
    this.focusing?.flatMap((selector) => player.all(selector)).find((element) => element.offsetWidth)?.focus();
    this.focusing = null;
  }
}
