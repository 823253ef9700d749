// Draws each crowd (plotly_parts.py) as one SVG path. Plotly's element for every marker took most of a step's time.

const FAR = 1e4; // pixels; a deep zoom throws most points farther off than a drag can reach, so they are left out

function isCrowd(trace) {
  return trace.mode === "none";
}

function drawCrowds(graph, crowds) {
  graph.querySelectorAll(".hha-crowd").forEach((path) => path.remove());
  for (const { name, x, y, marker, xaxis = "x", yaxis = "y" } of crowds.toReversed()) {
    // Inside the subplot's own group, the path is clipped and dragged along with Plotly's markers.
    const subplot = graph._fullLayout._plots[xaxis + yaxis];
    const isRing = marker.symbol === "circle-open";
    const radius = marker.size / 2;
    const shape = isRing ? `m${-radius} 0a${radius} ${radius} 0 1 0 ${marker.size} 0a${radius} ${radius} 0 1 0 ${-marker.size} 0` : "h0";
    const places = new Set(); // late in a run, hundreds of points share a pixel
    x.forEach((across, item) => {
      const place = [subplot.xaxis.c2p(across), subplot.yaxis.c2p(y[item])];
      if (across !== null && y[item] !== null && place.every((pixels) => Math.abs(pixels) < FAR)) {
        places.add(`M${place.map((pixels) => Math.round(2 * pixels) / 2).join(" ")}${shape}`);
      }
    });
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    const strokeWidth = isRing ? marker.line.width : marker.size;
    Object.assign(path.style, { fill: "none", stroke: marker.color, strokeWidth, strokeLinecap: "round", strokeOpacity: marker.opacity ?? 1 });
    path.setAttribute("d", [...places].join(""));
    path.classList.add("hha-crowd");
    path.dataset.name = name;
    subplot.plot.node().prepend(path);
  }
}
