// Plays a film: keeps the cursor, answers the transport and the keys, and has each plot and text follow.

const REPORT_DELAY = 300; // ms of quiet before the host hears of a new cursor
const KEYS = { ArrowLeft: "back", ArrowRight: "forward", Home: "first", End: "last", " ": "play" };
const KEEPS_KEYS = "input:not([data-scrubber]), textarea, select, [role=slider], [role=radio], [role=tab], [role=option]";

class Player {
  // `tell(name, value)` reaches the host, if there is one: "viewpoint" after a move, "request" or "pick".
  constructor(parent, tell = () => {}) {
    this.root = parent.appendChild(document.createElement("div"));
    this.root.className = "hha";
    this.root.player = this;
    Object.assign(this, { tell, wanted: 1, unit: "generation", tabs: {}, plots: [], playing: false });

    this.root.addEventListener("click", (event) => this.press(event.target.closest("button")?.dataset ?? {}));
    this.root.addEventListener("input", ({ target }) => {
      if (target.matches("[data-scrubber]")) this.seek(this.stops()[target.valueAsNumber]);
    });
    this.onKey = (event) => this.key(event);
    document.addEventListener("keydown", this.onKey);
    this.resizes = new ResizeObserver(() => this.redraw());
    // Neither a change of theme nor the removal of the player raises an event.
    this.watch = setInterval(() => (this.root.isConnected ? this.followTheme() : this.close()), 300);
  }

  close() {
    clearInterval(this.watch);
    clearTimeout(this.reporting);
    document.removeEventListener("keydown", this.onKey);
    this.resizes.disconnect();
    this.plots.forEach((plot) => Plotly.purge(plot.graph));
    Object.assign(this, { film: null, playing: false });
    this.root.remove();
  }

  // `start` moves the player: { cursor, unit, view, autoplay }. Without it, a new film is entered at the same place.
  load(source, start) {
    const atEnd = this.film?.complete && this.cursor === this.film.length;
    if (source !== this.source) {
      [this.source, this.theme] = [source, null];
      this.followTheme();
      if (atEnd) this.wanted = Infinity;
    }
    if (start) {
      this.unit = start.unit ?? this.unit;
      if (start.view) this.tabs.view = start.view;
      this.wanted = start.cursor ?? this.stops()[0];
      this.play(!!start.autoplay && !matchMedia("(prefers-reduced-motion: reduce)").matches);
    }
    this.redraw();
  }

  followTheme() {
    const theme = getComputedStyle(this.root).color;
    if (!this.source || theme === this.theme) return;
    this.theme = theme;
    this.root.classList.toggle("dark", Number(theme.match(/\d+/)[0]) > 128);
    const style = getComputedStyle(this.root);
    const colour = (_, name) => style.getPropertyValue(name).trim();
    const film = JSON.parse(this.source.replace(/var\((--hha-(?:ink|muted|grid|paper))\)/g, colour));
    if (film.board !== this.film?.board) this.build(film.board);
    this.film = film;
    this.evaluations = Array.from({ length: film.length }, (_, place) => place + 1);
    this.redraw();
  }

  build(board) {
    this.plots.forEach((plot) => Plotly.purge(plot.graph));
    this.resizes.disconnect();
    this.root.innerHTML = board;
    this.plots = this.all("[data-figure]").map((element) => {
      this.resizes.observe(element);
      return new Plot(element, (point) => this.pick(point));
    });
  }

  all(selector) {
    return [...this.root.querySelectorAll(selector)];
  }

  get cursor() {
    return Math.max(1, Math.min(this.wanted, this.film.length));
  }

  stops() {
    return this.film.stops[this.unit] ?? this.evaluations;
  }

  next(stops) {
    return stops.find((stop) => stop > this.cursor);
  }

  press({ action, unit, jump, seek, tab, request }) {
    const stops = this.stops();
    if (action === "play") {
      if (!this.playing && this.film.complete && this.cursor === this.film.length) this.wanted = stops[0];
      this.play(!this.playing);
      if (!this.playing) this.seek(this.cursor);
    } else if (action) {
      const back = stops.findLast((stop) => stop < this.cursor);
      this.seek({ first: stops[0], back, forward: this.next(stops), last: Infinity }[action]);
    } else if (unit) {
      this.unit = unit;
      this.seek(this.stops().find((stop) => stop >= this.cursor));
    } else if (jump) {
      this.unit = "evaluation";
      this.seek(this.next(this.film.stops[jump]) ?? this.film.stops[jump][0]);
    } else if (seek) {
      this.seek(Number(seek));
    } else if (tab) {
      const [group, name] = tab.split(":");
      this.tabs[group] = name;
      this.redraw();
      if (group === "view") this.report(0);
    } else if (request) {
      this.seek(this.cursor);
      clearTimeout(this.reporting);
      this.tell("request", { name: request, ...this.viewpoint() });
    }
  }

  // A point that belongs to a step carries that step's cursor. Any other click is the host's affair.
  pick({ x, y, customdata }) {
    if (!customdata) return this.tell("pick", { x, y });
    this.unit = "evaluation";
    this.seek(customdata);
  }

  key(event) {
    const action = KEYS[event.key];
    const { target } = event;
    const dialog = [...document.querySelectorAll("[role=dialog]")].at(-1);
    if (!action || !this.all("[data-action]").length || event.altKey || event.ctrlKey || event.metaKey || target.closest?.(KEEPS_KEYS)) return;
    if (dialog && !dialog.contains(this.root)) return;
    if (action === "play" && target.closest?.("button, a, summary")) return;
    event.preventDefault();
    this.press({ action });
  }

  seek(cursor) {
    this.play(false);
    this.wanted = cursor ?? this.cursor;
    this.redraw();
    this.report(REPORT_DELAY);
  }

  viewpoint() {
    return { cursor: this.cursor, unit: this.unit, view: this.tabs.view };
  }

  report(delay) {
    clearTimeout(this.reporting);
    this.reporting = setTimeout(() => this.film && this.tell("viewpoint", this.viewpoint()), delay);
  }

  play(playing) {
    this.playing = playing;
    [this.clock, this.owed] = [null, 0];
    this.redraw();
  }

  // By elapsed time, so that a slow machine skips stops and keeps the pace.
  advance(now) {
    const speed = Number(this.root.querySelector("[data-speed]")?.value ?? 1);
    this.owed += (Math.min(now - (this.clock ?? now), 500) / 1000) * this.film.pace[this.unit] * speed;
    this.clock = now;
    for (; this.owed >= 1; this.owed -= 1) this.wanted = this.next(this.stops()) ?? this.cursor;
    if (this.film.complete && this.cursor === this.film.length) this.seek(this.cursor);
  }

  // However many moves arrive between two frames, they cost one drawing.
  redraw() {
    this.frame ??= requestAnimationFrame((now) => {
      this.frame = null;
      if (!this.film) return;
      if (this.playing) this.advance(now);
      const state = [this.cursor, this.unit, this.playing, JSON.stringify(this.tabs), this.film];
      if (!this.playing || state.some((part, place) => part !== this.state?.[place])) this.draw();
      this.state = state;
      if (this.playing) this.redraw();
    });
  }

  draw() {
    const { film, cursor, unit, root } = this;
    for (const pane of this.all("[data-pane]")) {
      const [group, name] = pane.dataset.pane.split(":");
      if (!root.querySelector(`[data-pane="${group}:${this.tabs[group]}"]`)) this.tabs[group] = name;
      pane.hidden = this.tabs[group] !== name;
    }
    const mark = (selector, isOn) => this.all(selector).forEach((b) => b.setAttribute("aria-pressed", isOn(b.dataset)));
    mark("button[data-tab]", ({ tab }) => this.tabs[tab.split(":")[0]] === tab.split(":")[1]);
    mark("button[data-unit]", (data) => data.unit === unit);
    mark("button[data-seek]", ({ seek }) => Number(seek) === cursor);
    for (const button of this.all("[data-jump]")) button.disabled = !film.stops[button.dataset.jump].length;
    for (const part of this.all("[data-from]")) part.classList.toggle("waiting", cursor < Number(part.dataset.from));
    for (const part of this.all("[data-lit]")) part.classList.toggle("lit", part.dataset.lit.split(" ").includes(`${cursor}`));

    for (const scrubber of this.all("[data-scrubber]")) {
      const stops = this.stops();
      scrubber.max = stops.length - 1;
      scrubber.value = stops.findIndex((stop) => stop >= cursor);
      scrubber.style.setProperty("--filled", `${(100 * scrubber.value) / Math.max(1, scrubber.max)}%`);
      scrubber.setAttribute("aria-valuetext", `${cursor} evaluations`);
    }
    for (const element of this.all("[data-text]")) {
      const track = film.texts[`${element.dataset.text}:${unit}`] ?? film.texts[element.dataset.text];
      const html = track ? entryAt(track, cursor) : "";
      if (element.shown !== html) element.innerHTML = element.shown = html;
    }
    for (const plot of this.plots) plot.measure();
    for (const plot of this.plots) plot.draw(film, cursor, unit);
    Object.assign(root.dataset, { cursor, unit, length: film.length, complete: film.complete, playing: this.playing });
  }
}
