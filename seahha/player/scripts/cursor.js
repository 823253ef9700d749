// What a cursor shows. Python decided what to draw and when (film.py, plotly_parts.py).

const PER_POINT = ["x", "y", "z", "text", "hovertext", "customdata"];

// The entry in force at a cursor, from { at: [cursors], values: [...] }.
export function entryAt(track, cursor) {
  return track?.values[Math.max(0, track.at.findLastIndex((at) => at <= cursor))];
}

export function strideOf({ x, meta }) {
  return meta?.from ? x.length / meta.from.length : 1;
}

// The items of a trace that are on show at the cursor, or were at any cursor since `since`.
export function visibleItems({ x, meta }, cursor, unit, since = cursor) {
  if (!meta) return Array.from(x.keys());
  const { from, until, only, picks } = meta;
  const items = [];
  if (picks) {
    const runs = entryAt(picks, cursor);
    for (let run = 0; run < runs.length; run += 2) for (let item = runs[run]; item < runs[run + 1]; item++) items.push(item);
  } else if (!only || only === unit) {
    for (let item = 0; item < from.length; item++) if (from[item] <= cursor && !(until && until[item] <= since)) items.push(item);
  }
  return items;
}

// The trace with only these items left in it.
export function keepItems(trace, items) {
  const stride = strideOf(trace);
  const points = items.flatMap((item) => Array.from({ length: stride }, (_, part) => item * stride + part));
  const kept = PER_POINT.filter((name) => Array.isArray(trace[name])).map((name) => [name, points.map((point) => trace[name][point])]);
  return { ...trace, ...Object.fromEntries(kept), meta: undefined };
}
