let edits = 0;

// Whole percents in the ratio of `weights` that sum to `total`, by largest remainder.
function apportion(weights, total) {
  const sum = weights.reduce((a, b) => a + b, 0);
  const exact = weights.map((weight) => total * (sum ? weight / sum : 1 / weights.length));
  const whole = exact.map(Math.floor);
  const order = [...exact.keys()].sort((a, b) => exact[b] - whole[b] - (exact[a] - whole[a]));
  const left = total - whole.reduce((a, b) => a + b, 0);
  for (const place of order.slice(0, left)) whole[place] += 1;
  return whole;
}

function build(rows) {
  const root = document.createElement("div");
  root.className = "hha-shares";
  root.innerHTML = rows
    .map(
      (row) => `<label title="${row.help}" style="--colour:${row.colour}">
        <span><i aria-hidden="true">${row.glyph}</i>${row.label}</span>
        <input type="range" min="0" max="100" aria-label="${row.label} probability"><output></output></label>`,
    )
    .join("");
  const inputs = [...root.querySelectorAll("input")];
  let moving = null;
  let others = null;
  let made = null;

  root.show = (percents) => {
    root.percents = percents;
    inputs.forEach((input, place) => {
      input.value = percents[place];
      input.style.setProperty("--filled", `${percents[place]}%`);
      input.nextElementSibling.value = `${percents[place]}%`;
    });
  };
  inputs.forEach((input, place) => {
    input.oninput = () => {
      // The others keep the ratio that they had when this slider was taken up, even through 100%.
      if (moving !== place || String(root.percents) !== made) others = root.percents.filter((_, other) => other !== place);
      [moving, root.holding] = [place, true];
      root.show(apportion(others, 100 - input.valueAsNumber).toSpliced(place, 0, input.valueAsNumber));
      made = String(root.percents);
    };
    input.onchange = () => {
      root.holding = false;
      root.sent = ++edits;
      root.send({ percents: root.percents, serial: root.sent });
    };
    input.onpointerup = () => (root.holding = false); // a drag that ends where it began raises no change
  });
  return root;
}

export default function ({ data: [data], parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".hha-shares") ?? parentElement.appendChild(build(data.rows));
  root.send = (message) => setTriggerValue("edit", message);
  // An answer that was made before our last edit was heard would undo it.
  if (data.heard >= (root.sent ?? 0) && !root.holding) root.show(apportion(data.shares, 100));
}
