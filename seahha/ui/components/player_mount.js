// Streamlit calls this on every rerun. The player itself stays mounted, which is what keeps it from flickering.

export default function ({ data, parentElement, setTriggerValue }) {
  const mount = () => {
    if (!parentElement.isConnected) return;
    const player = parentElement.querySelector(".hha")?.player ?? new Player(parentElement);
    player.tell = (name, value) => data.heard.includes(name) && setTriggerValue(name, { ...value, serial: player.serial });
    player.load(data.film, data.start.serial === player.serial ? undefined : data.start);
    player.serial = data.start.serial;
  };
  loadPlotly(data.plotly).then(mount, () => {
    parentElement.textContent = "The charts could not be loaded. Reload the page.";
  });
}
