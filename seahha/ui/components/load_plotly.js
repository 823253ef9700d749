function loadPlotly(url) {
  window.hhaPlotly ??= new Promise((onload, onerror) => {
    document.head.appendChild(Object.assign(document.createElement("script"), { src: url, onload, onerror }));
  });
  return window.hhaPlotly;
}
