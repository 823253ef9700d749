// Finds the app's own routes, and loads Plotly from one.

// Only the browser knows a prefix that a proxy strips. Like Streamlit's files, ours lie beside the page first opened.
export function appAddress(path) {
  return new URL(path, performance.getEntriesByType("navigation")[0]?.name ?? location.href).href;
}

export function loadPlotly() {
  window.hhaPlotly ??= new Promise((onload, onerror) => {
    const src = appAddress("seahha/plotly.min.js");
    document.head.appendChild(Object.assign(document.createElement("script"), { src, onload, onerror }));
  }).catch((error) => {
    window.hhaPlotly = null; // the next to ask tries again
    throw error;
  });
  return window.hhaPlotly;
}
