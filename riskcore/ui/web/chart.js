// A Plotly chart that is updated in place, in the theme's colours, and keeps the visitor's zoom.

// One object for all draws: Plotly starts from scratch whenever its configuration changes.
const CONFIG = { displaylogo: false, doubleClick: false, showTips: false, modeBarButtons: [["toImage", "zoom2d", "pan2d"]] };

function loadPlotly(address) {
  return (window.riskcorePlotly ??= new Promise((resolve) => {
    document.head.append(Object.assign(document.createElement("script"), { src: address, onload: resolve }));
  }));
}

function rememberZoom(chart, change) {
  for (const axis of ["xaxis", "yaxis"]) {
    if (`${axis}.range[0]` in change) chart.zoom[axis] = [...chart.layout[axis].range];
    else if (`${axis}.autorange` in change || `${axis}.range` in change) delete chart.zoom[axis];
  }
}

function draw(chart) {
  const { data, layout } = JSON.parse(chart.spec.figure);
  const { color, fontFamily } = getComputedStyle(chart);
  const clear = "rgba(0,0,0,0)";
  Object.assign(layout, { paper_bgcolor: clear, plot_bgcolor: clear, modebar: { bgcolor: clear, color: "#8a8f98" } });
  layout.font = { ...layout.font, color, family: fontFamily };
  if (chart.clientWidth < 480) {
    layout.font.size = 12;
    layout.legend = { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" };
    layout.margin.l = 45;
  }
  for (const [axis, range] of Object.entries(chart.zoom)) Object.assign(layout[axis], { range, autorange: false });
  return Plotly.react(chart, data, layout, CONFIG);
}

export default async ({ parentElement, data }) => {
  const chart = parentElement.querySelector(".rc-root");
  chart.classList.add("rc-chart");
  if (chart.spec?.view !== data.view) chart.zoom = {};
  chart.spec = data;
  if (!window.Plotly) await loadPlotly(data.library);
  await draw(chart);
  if (chart.ready) return;
  chart.ready = true;
  chart.on("plotly_relayout", (change) => rememberZoom(chart, change));
  chart.on("plotly_doubleclick", () => ((chart.zoom = {}), draw(chart)));
  const resized = () => (chart.isConnected ? chart.offsetWidth && Plotly.Plots.resize(chart) : Plotly.purge(chart));
  new ResizeObserver(resized).observe(chart);
};
