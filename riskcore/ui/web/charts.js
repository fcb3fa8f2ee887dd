// A view's Plotly charts, updated in place and in the theme's colours.
//
// Axes hold while a hand moves. Afterwards they change only if the answer has left the frame or has
// become too small, and the visitor's own zoom stays until they refit.

import { AXES, fitted, isPlain, outgrown, sameAxes, scaled, styleTicks } from "./axes.js";
import { button, element, on } from "./common.js";
import { download } from "./download.js";
import { edit, hand, isWaiting } from "./edits.js";
import { forgetWanted, makeHandle } from "./handle.js";
import { placeLabels } from "./labels.js";
import { paint } from "./overlay.js";

// One object for all draws: Plotly starts from scratch whenever its configuration changes.
const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
const PLAY_MS = 9000;
const touch = matchMedia("(pointer: coarse)");
const board = { root: null, spec: null, charts: [], playing: 0 };
let plotly = null;

// The figure as it is drawn: in the theme, on the chart's ranges, and with its labels placed.
function styled(chart, figure) {
  const { data, layout } = structuredClone(figure);
  const clear = "rgba(0,0,0,0)";
  const narrow = innerWidth <= 640;
  const size = narrow ? 12 : (layout.font?.size ?? 16) * (document.body.classList.contains("rc-present") ? 1.35 : 1);
  const grown = size / (layout.font?.size ?? 16);
  // On a touch screen a swipe scrolls the page.
  Object.assign(layout, { paper_bgcolor: clear, plot_bgcolor: clear, dragmode: touch.matches ? false : "zoom" });
  Object.assign(layout, { font: { ...layout.font, ...board.font, size }, width: chart.clientWidth, height: chart.clientHeight });
  for (const side of "lbt") if (layout.margin?.[side]) layout.margin[side] *= grown;
  if (narrow && !layout.meta?.caption) layout.legend = { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" };
  for (const axis of AXES) {
    const range = chart.zoom[axis] ?? chart.held?.[axis];
    if (range && layout[axis]) {
      const other = String(range) !== String(layout[axis].range) || range[1] - range[0] >= 9; // a pin may have widened it
      if (layout[axis].type === "log" && other) logTicks(layout[axis], range);
      Object.assign(layout[axis], { range: [...range], autorange: false });
    }
    if (layout[axis]?.title?.text === "") delete layout[axis].title;
    if (layout.meta?.caption && layout[axis]?.title) layout[axis].title.font = { size };
    styleTicks(layout[axis], axis === "xaxis" ? layout.width : layout.height);
  }
  for (const trace of data) if (trace.colorbar) trace.colorbar.exponentformat ??= "power";
  const guess = { w: layout.width - layout.margin.l - layout.margin.r, h: layout.height - layout.margin.t - layout.margin.b };
  const drawn = chart._fullLayout;
  if (isPlain(figure)) placeLabels({ data, layout }, drawn?.width === layout.width && drawn?.height === layout.height ? drawn._size : guess);
  return { data, layout };
}

// The server chose the ticks of a log axis for its own range, not for one that is held.
function logTicks(axis, [low, high]) {
  for (const key of ["tickvals", "ticktext", "dtick"]) delete axis[key];
  if (high - low < 9) axis.dtick = high - low < 2.5 ? "D2" : 1;
}

function draw(chart) {
  chart.shown = styled(chart, chart.figure);
  chart.base = chart.figure;
  chart.panel.classList.remove("rc-moving", "rc-renamed", "rc-playing");
  const done = Plotly.react(chart, chart.shown.data, chart.shown.layout, CONFIG);
  chart.handle.place(chart.figure.layout.meta?.handle);
  return done;
}

const legendOf = ({ data }) => data.filter((trace) => trace.showlegend !== false).map((trace) => trace.name).join();

// During a drag: over the chart as it was, or failing that on the ranges that it has.
function drawMoving(chart) {
  if (!chart.base || !sameAxes(chart.base, chart.figure)) {
    chart.held = isPlain(chart.figure) ? fitted(chart.figure) : null;
    return draw(chart);
  }
  if (!isPlain(chart.figure) || !isPlain(chart.base)) {
    const numeric = AXES.filter((axis) => chart._fullLayout[axis] && chart._fullLayout[axis].type !== "category");
    chart.held ??= Object.fromEntries(numeric.map((axis) => [axis, [...chart._fullLayout[axis].range]]));
    return draw(chart);
  }
  chart.panel.classList.add("rc-moving");
  chart.panel.classList.toggle("rc-renamed", legendOf(chart.base) !== legendOf(chart.figure));
  paint(chart.canvas, (chart.painted = styled(chart, chart.figure)), chart._fullLayout._size);
  chart.handle.place(chart.figure.layout.meta?.handle);
}

function chooseRanges(refit) {
  const moved = board.charts.map((chart) => {
    if (refit || (chart.base && !sameAxes(chart.base, chart.figure))) chart.zoom = {};
    const kept = !refit && chart.held?.xaxis && chart.held?.yaxis && chart.base && sameAxes(chart.base, chart.figure);
    return kept && isPlain(chart.figure) ? outgrown(chart.figure, chart.held) : AXES;
  });
  const shares = (chart) => chart.figure.layout.meta?.shared;
  const sharedMoved = board.charts.some((chart, i) => shares(chart) && moved[i].includes("xaxis"));
  board.charts.forEach((chart, i) => {
    if (!isPlain(chart.figure)) return (chart.held = null);
    const axes = moved[i].includes("xaxis") || (shares(chart) && sharedMoved) ? AXES : moved[i];
    const wanted = fitted(chart.figure);
    chart.held = Object.fromEntries(AXES.map((axis) => [axis, axes.includes(axis) ? wanted[axis] : chart.held[axis]]));
  });
}

// The charts take the height that is left under the answer.
function fitHeight() {
  const scrolled = document.querySelector("[data-testid=stMain]")?.scrollTop ?? 0;
  const room = Math.min(Math.max(innerHeight - board.root.getBoundingClientRect().top - scrolled - 8, 330), 900);
  const now = parseFloat(board.root.style.getPropertyValue("--rc-height")) || 0;
  if (room < now || room > now + 30) board.root.style.setProperty("--rc-height", `${Math.floor(room)}px`);
}

function drawAll(refit = false) {
  if (!board.root?.isConnected || !board.charts.length) return;
  stopPlaying();
  const { color, fontFamily } = getComputedStyle(board.root);
  board.font = { color, family: fontFamily };
  fitHeight();
  chooseRanges(refit);
  return Promise.all(board.charts.map(draw));
}

function stopPlaying() {
  cancelAnimationFrame(board.playing);
  board.playing = 0;
  board.root.querySelector(".rc-play")?.replaceChildren("Play");
}

// The path is drawn as time passes, and a dot on the charts beside it follows the surplus.
function play(chart) {
  if (board.playing) return drawAll();
  const start = performance.now();
  const { x: times, y: levels } = chart.shown.data[0];
  const dot = (x, y) => ({ mode: "markers", x: [x], y: [y], marker: { color: board.font.color, size: 12 } });
  chart.panel.querySelector(".rc-play").replaceChildren("Stop");
  const step = () => {
    const time = (chart.shown.layout.xaxis.range[1] * (performance.now() - start)) / PLAY_MS;
    const next = times.findIndex((later) => later > time);
    if (next < 1) return drawAll();
    const level = levels[next - 1] + ((levels[next] - levels[next - 1]) * (time - times[next - 1])) / (times[next] - times[next - 1]);
    chart.panel.classList.add("rc-moving", "rc-playing");
    paint(chart.canvas, { ...chart.shown, data: [...chart.shown.data, dot(time - 1e-9 * time, level)] }, chart._fullLayout._size, time);
    for (const other of board.charts.filter(({ figure }) => figure.layout.meta?.shared)) {
      const { x, y } = other.shown.data[0];
      const at = x.findIndex((surplus) => surplus >= level);
      other.panel.classList.add("rc-moving", "rc-playing");
      const data = [...other.shown.data, ...(at >= 0 && level >= x[0] ? [dot(level, y[at])] : [])];
      paint(other.canvas, { ...other.shown, data }, other._fullLayout._size);
    }
    board.playing = requestAnimationFrame(step);
  };
  board.playing = requestAnimationFrame(step);
}

function rememberZoom(chart, change) {
  const zoomed = AXES.filter((axis) => `${axis}.range[0]` in change);
  for (const axis of zoomed) chart.zoom[axis] = [...chart.layout[axis].range];
  if (!zoomed.length) return;
  const shared = chart.figure.layout.meta?.shared;
  for (const other of board.charts) if (shared && other.figure.layout.meta?.shared) other.zoom.xaxis = chart.zoom.xaxis;
  drawAll();
}

function makeChart() {
  const chart = element("div", { className: "rc-chart", zoom: {} });
  const ranges = () => Object.fromEntries(AXES.map((axis) => [axis, chart.zoom[axis] ?? chart.held?.[axis]]));
  const save = (format) => () => download(chart.figure, ranges(), board.spec, format);
  const placeHandles = () => board.charts.forEach((each) => each.handle.place(each.figure.layout.meta?.handle));
  chart.canvas = element("canvas");
  chart.handle = makeHandle(chart, placeHandles);
  chart.caption = element("p");
  chart.playButton = Object.assign(button("Play", "Play the path", () => play(chart)), { className: "rc-play" });
  chart.nextButton = button("New", "Another path", () => edit("path", chart.figure.layout.meta.next_path, { typed: true }));
  const tools = element(
    "div",
    { className: "rc-chart-tools" },
    chart.playButton,
    chart.nextButton,
    button("Refit", "Refit the axes", () => drawAll(true)),
    button("SVG", "Download as SVG", save("svg")),
    button("PNG", "Download as PNG", save("png")),
  );
  const area = element("div", { className: "rc-area" }, chart, chart.canvas, chart.handle);
  chart.panel = element("figure", { className: "rc-panel" }, element("figcaption", {}, chart.caption, tools), area);
  return chart;
}

function take(spec) {
  const figures = JSON.parse(spec.figures);
  if (figures.length !== board.charts.length) {
    board.charts.forEach(Plotly.purge);
    board.charts = figures.map(makeChart);
    board.root.replaceChildren(...board.charts.map((chart) => chart.panel));
    board.root.className = `rc-root rc-board ${figures.length > 1 ? "rc-linked" : "rc-single"}`;
  }
  board.charts.forEach((chart, i) => {
    if (spec.view !== board.spec?.view) Object.assign(chart, { zoom: {}, held: null, base: null });
    chart.figure = figures[i];
    chart.caption.textContent = figures[i].layout.meta?.caption ?? "";
    chart.playButton.hidden = chart.nextButton.hidden = !figures[i].layout.meta?.next_path;
  });
  board.spec = spec;
}

function move() {
  stopPlaying();
  board.charts.forEach(drawMoving);
  board.root.redraws = (board.root.redraws ?? 0) + 1;
}

hand.heldAxis = () => {
  const [chart] = board.charts;
  const upper = chart?.held?.xaxis?.[1];
  const linear = board.root?.isConnected && upper > 0 && scaled(chart.figure.layout.xaxis, upper) === upper;
  return linear && isPlain(chart.figure) ? [board.spec.view, upper] : null;
};
on("frame", ({ charts }) => {
  if (!charts || !board.root?.isConnected || charts.view !== board.spec?.view) return;
  take(charts);
  move();
  board.framed = true;
});
on("rest", () => (forgetWanted(), (board.framed = false), drawAll()));
on("layout", () => hand.moving || drawAll());

export default async ({ parentElement, data }) => {
  const root = parentElement.querySelector(".rc-root");
  root.latest = data;
  await (plotly ??= new Promise((onload) => document.head.append(element("script", { src: data.library, onload }))));
  if (root.latest !== data) return;
  if (root !== board.root) {
    board.charts.forEach(Plotly.purge);
    Object.assign(board, { root, charts: [], spec: null });
    new ResizeObserver(() => root.ready && root.size !== root.clientWidth && ((root.size = root.clientWidth), drawAll())).observe(root);
  }
  const sameView = data.view === board.spec?.view;
  if (hand.moving && sameView && board.framed && isWaiting()) return; // frames are already further on
  take(data);
  if (hand.moving && sameView) return move();
  await drawAll();
  for (const chart of board.charts.filter(({ ready }) => !ready)) {
    chart.ready = true;
    chart.on("plotly_relayout", (change) => rememberZoom(chart, change));
    chart.on("plotly_doubleclick", () => drawAll(true));
  }
  Object.assign(root, { ready: true, size: root.clientWidth });
};
