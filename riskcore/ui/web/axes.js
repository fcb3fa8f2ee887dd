// Which ranges a chart shows, and how its ticks read. A log axis has its range in logarithms.

import { amount } from "./common.js";

export const AXES = ["xaxis", "yaxis"];
const EDGE = 0.02; // of a range: a dot this close to the frame has as good as left it
const TOO_SMALL = 0.3; // of a held range, for what the chart would like to show

// Curves and dots on one pair of numeric axes, which `overlay.js` can paint.
export const isPlain = ({ data, layout }) =>
  !layout.xaxis2 && !layout.yaxis2 && AXES.every((axis) => layout[axis] && layout[axis].type !== "category") &&
  data.every((trace) => trace.type === "scatter" && !trace.stackgroup && Array.isArray(trace.x) && Array.isArray(trace.y) &&
    typeof trace.x[0] !== "string" && typeof trace.y[0] !== "string");

export const scaled = (axis, value) => (value == null ? NaN : axis.type === "log" ? Math.log10(value) : value);
const width = ([low, high]) => Math.abs(high - low);
const within = ([a, b], share) => [a + share * (b - a), b - share * (b - a)];
const holds = ([a, b], value) => value >= Math.min(a, b) && value <= Math.max(a, b);

function dataRange({ data, layout }, name, across) {
  const [own, other] = name === "xaxis" ? "xy" : "yx";
  let [low, high] = [Infinity, -Infinity];
  for (const trace of data) {
    trace[own].forEach((raw, i) => {
      const value = scaled(layout[name], raw);
      if (!isFinite(value) || (across && !holds(across, scaled(layout.xaxis, trace[other][i])))) return;
      [low, high] = [Math.min(low, value), Math.max(high, value)];
    });
  }
  if (low > high) return [0, 1];
  const fromZero = layout[name].rangemode === "tozero" || (own === "y" && data.some(({ fill }) => fill === "tozeroy"));
  if (fromZero && layout[name].type !== "log") [low, high] = [Math.min(low, 0), Math.max(high, 0)];
  const room = (own === "x" ? 0.02 : 0.08) * (high - low > 1e-9 * Math.abs(high) ? high - low : Math.abs(high) || 1);
  return [low - room, high + room];
}

// The ranges that the figure would choose by itself.
export function fitted(figure) {
  const xaxis = figure.layout.xaxis.range ?? dataRange(figure, "xaxis");
  return { xaxis, yaxis: figure.layout.yaxis.range ?? dataRange(figure, "yaxis", xaxis) };
}

// Its answer is its single dots, and whatever else the server asks to keep in view.
function answers({ data, layout }) {
  const dots = data.filter((trace) => trace.mode?.includes("markers") && trace.x.length === 1 && !trace.legendgroup);
  const points = [...dots.filter((trace) => trace.text || trace.opacity).map(({ x, y }) => [x[0], y[0]]), ...(layout.meta?.keep ?? [])];
  return points.map(([x, y]) => ({ xaxis: scaled(layout.xaxis, x), yaxis: scaled(layout.yaxis, y) }));
}

// The axes on which the answer has left the held frame, or has become too small to read.
export function outgrown(figure, held) {
  const [wanted, points] = [fitted(figure), answers(figure)];
  const compares = figure.data.some((trace) => trace.opacity && trace.showlegend); // then both curves are the answer
  return AXES.filter((axis) => {
    const [[a, b], [c, d]] = [held[axis], wanted[axis]].map((range) => [...range].sort((p, q) => p - q));
    const seen = (Math.min(b, d) - Math.max(a, c)) / (d - c);
    const lost = points.some((point) => [0, EDGE].some((edge) => holds(within(wanted[axis], edge), point[axis]) && !holds(within(held[axis], edge), point[axis])));
    return lost || seen < (points.length && !compares ? 0.25 : 0.7) || width(wanted[axis]) < TOO_SMALL * width(held[axis]);
  });
}

// Charts of two problems may have the same titles, and then `meta.subject` tells them apart.
export const sameAxes = (one, other) =>
  one.layout.meta?.subject === other.layout.meta?.subject &&
  AXES.every((axis) => ["type", "title"].every((key) => JSON.stringify(one.layout[axis]?.[key]) === JSON.stringify(other.layout[axis]?.[key])));

// Plotly's own ticks would read 650n or 1.2G. Money reads as in the text, and tiny numbers as powers.
export function styleTicks(axis, pixels) {
  if (!axis || axis.type === "log" || axis.type === "category" || axis.tickvals || axis.tickformat) return;
  const size = axis.range ? Math.max(...axis.range.map(Math.abs)) : null;
  Object.assign(axis, { separatethousands: true, exponentformat: size >= 1e-3 && size < 1e15 ? "none" : "power" });
  if (size === null) axis.minexponent = 4;
  if (!(size >= 1e6 && size < 1e15)) return;
  const rough = width(axis.range) / Math.max(2, Math.min(7, pixels / 75));
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough);
  const first = Math.ceil(Math.min(...axis.range) / step);
  axis.tickvals = Array.from({ length: Math.floor(Math.max(...axis.range) / step) - first + 1 }, (_, i) => (first + i) * step);
  axis.ticktext = axis.tickvals.map((value) => amount(value, 12).replace("-", "−"));
}
