// The two pictures on which a student spends clicks. Both only look up what Python computed (lessons/pictures/).
// `view` says how things stand: `fills` holds the points of the traces that Python left blank, by name.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const AIM_STEPS = 30; // presses of an arrow key from one side of a landscape to the other

const clamped = (value, low, high) => Math.max(low, Math.min(high, value));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const inDigits = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 }).replace("-", "−");
const traceOf = (points, text) => ({ x: points.map(([x]) => x), y: points.map(([, y]) => y), text });

function numbersOf(table) {
  const [low, high] = table.span;
  table.numbers ??= Float64Array.from(
    new Uint16Array(Uint8Array.from(atob(table.codes), (letter) => letter.charCodeAt(0)).buffer),
    (code) => low + ((high - low) * code) / 65535,
  );
  return table.numbers;
}

export class HiddenLandscape {
  constructor(play) {
    Object.assign(this, { sign: 1, blocked: [], ...play, middle: play.bounds.map(([low, high]) => (low + high) / 2) });
  }

  cellOf(point) {
    return this.bounds.map(([low, high], side) => Math.round((this.side - 1) * clamped((point[side] - low) / (high - low) || 0, 0, 1)));
  }

  // The clicks of all landscapes stand in one list.
  round(clicks, position) {
    return clicks.slice(position * this.budget, (position + 1) * this.budget).map((point) => {
      const [column, row] = this.cellOf(point);
      const cell = row * this.side + column;
      return { point, cell, value: numbersOf(this.heights[position])[cell], blocked: this.blocked.includes(cell) };
    });
  }

  best(looks) {
    return [...looks].sort((one, other) => one.blocked - other.blocked || this.sign * (one.value - other.value))[0];
  }

  // Where a click lands, unless it would be wasted.
  land(point, { clicks, position }) {
    const snapped = this.cellOf(point).map((cell, side) => {
      const [low, high] = this.bounds[side];
      return Number((low + ((high - low) * cell) / (this.side - 1)).toPrecision(6));
    });
    const looks = this.round(clicks, position);
    return looks.length < this.budget && !looks.some((look) => `${look.point}` === `${snapped}`) ? snapped : null;
  }

  aimed(aim, key) {
    return this.bounds.map(([low, high], side) => clamped((aim ?? this.middle)[side] + ((ARROWS[key]?.[side] ?? 0) * (high - low)) / AIM_STEPS, low, high));
  }

  view({ clicks, position, verdict }, aim, isOpen) {
    const looks = this.round(clicks, position);
    const [best, left] = [this.best(looks), this.budget - looks.length];
    const gap = (round) => Math.max(0, this.best(this.round(clicks, round)).value - this.lowest[round]);
    const finished = this.lowest?.slice(0, Math.floor(clicks.length / this.budget)).map((_, round) => gap(round)) ?? [];
    const worth = ({ value, blocked }) => inDigits(value) + (blocked ? " (forbidden)" : "");
    const points = looks.map(({ point }) => point);
    const which = this.heights.length > 1 ? `Landscape ${position + 1} of ${this.heights.length}: ` : "";
    return {
      spent: !left,
      enough: clicks.length >= this.budget || verdict,
      bestCell: best?.cell,
      status: `${which}<b>${left ? `${counted(left, "look")} left` : "all looks spent"}</b>.${best && left ? ` Last: ${worth(looks.at(-1))}.` : ""}${best ? ` Best: ${worth(best)}.` : ""}`,
      offers: { another: !left && position + 1 < this.heights.length },
      title: `<b>You</b><span>${finished[position]?.toFixed(2)} too high</span>`,
      fills: {
        Hint: best ? traceOf([], []) : { text: [isOpen ? "Click anywhere to measure the height there" : "Predict first, then measure here"] },
        Aim: traceOf(aim ? [aim] : []),
        "Your clicks": traceOf(points),
        "Your values": traceOf(points, looks.map(worth)),
        "Your best": traceOf(best ? [best.point] : []),
        "Your best value": traceOf(best ? [best.point] : [], best && [`Best: ${worth(best)}`]),
        "Your gaps": traceOf(finished.map((value) => [value, 0])),
      },
    };
  }
}

export class HiddenCurve {
  constructor(play) {
    Object.assign(this, play, { places: play.x.filter((_, point) => point % play.between === 0) });
  }

  placeOf([x]) {
    return clamped(Math.round(((x - this.x[0]) / (this.x.at(-1) - this.x[0])) * (this.places.length - 1)), 0, this.places.length - 1);
  }

  chosen(clicks) {
    return [...new Set(clicks.map((point) => this.placeOf(point)))].filter((place) => !this.given.includes(place)).slice(0, this.budget);
  }

  land(point, { clicks }) {
    return this.chosen([...clicks, point]).length > this.chosen(clicks).length ? [Number(this.places[this.placeOf(point)].toPrecision(6))] : null;
  }

  aimed(aim, key) {
    const place = (aim ? this.placeOf(aim) : this.places.length >> 1) + (ARROWS[key]?.[0] ?? 0);
    return [this.places[clamped(place, 0, this.places.length - 1)]];
  }

  view({ clicks, verdict }, aim, isOpen) {
    const chosen = this.chosen(clicks);
    const [measured, left] = [[...this.given, ...chosen], this.budget - chosen.length];
    const row = this.choices.indexOf(chosen.reduce((mask, place) => mask + 2 ** place, 0));
    const curve = [...numbersOf(this.curves).subarray(row * this.x.length, (row + 1) * this.x.length)];
    const onCurve = (place) => [this.places[place], curve[place * this.between]];
    const atValue = (place) => [this.places[place], this.values[place]];
    const suggestion = left ? [onCurve(this.suggestions[row])] : [];
    const free = left ? this.places.filter((_, place) => !measured.includes(place)) : [];
    // The model's name stands as far as it can from the other words.
    const named = [...measured, this.suggestions[row], this.values.indexOf(Math.max(...this.values))];
    const room = (place) => Math.min(...named.map((other) => Math.abs(other - place)));
    const [roomiest] = [...this.places.keys()].slice(1, -1).sort((one, other) => room(other) - room(one));
    const found = chosen.indexOf(this.lowest) + 1;
    const outcome = found ? `You measured the lowest place with evaluation ${found} of ${this.budget}.` : "You missed the lowest place.";
    const last = chosen.length ? ` Last: ${inDigits(this.values[chosen.at(-1)])}.` : "";
    return {
      spent: !left,
      enough: !left || verdict,
      suggestion: suggestion[0]?.slice(0, 1),
      status: left ? `<b>${counted(left, "evaluation")} left</b>.${last}` : `<b>${outcome}</b>`,
      offers: { suggested: isOpen && left > 0 },
      fills: {
        Model: { x: this.x, y: curve },
        "Model's name": traceOf([onCurve(roomiest)], ["Surrogate"]),
        Measured: traceOf(measured.map(atValue)),
        "Measured name": traceOf(left ? [atValue(measured.at(-1))] : [], [chosen.length ? "Just measured" : "Measured"]),
        Places: traceOf(free.map((x) => [x, this.floor])),
        Aim: traceOf(aim && left ? [[aim[0], this.floor]] : []),
        Hint: traceOf(isOpen && !chosen.length ? [[this.x[this.x.length >> 1], this.ceiling]] : [], ["Click above any ring to measure there"]),
        Drop: traceOf(suggestion.flatMap((point) => [point, [point[0], this.floor]])),
        Suggestion: traceOf(suggestion),
        "Suggestion's name": traceOf(suggestion.map(([x]) => [x, this.floor]), ["Suggestion: the surrogate's<br>lowest untried place"]),
      },
    };
  }
}
