// Painting a plain figure on a canvas over its chart, on the axes that the chart already has.
//
// That takes about a millisecond, where Plotly takes 25. The chart underneath is dimmed by the
// style sheet, and so becomes the pale copy of where the drag began.

import { boxOf, mapping, plainText } from "./labels.js";

const DASHES = { dot: [1, 1.3], dash: [3, 2], dashdot: [3, 1, 1, 1], longdash: [5, 3] };

function stroke(pen, { color, width = 2, dash } = {}) {
  if (!width) return;
  Object.assign(pen, { strokeStyle: color, lineWidth: width, lineJoin: "round" });
  pen.setLineDash((DASHES[dash] ?? []).map((length) => length * Math.max(width, 2.5)));
  pen.stroke();
}

const pixels = ({ x, y }, to) => x.map((_, i) => [to.x(x[i]), Math.max(-1e5, Math.min(1e5, to.y(y[i])))]);

function follow(pen, points, shape, connected = false) {
  let last = null;
  for (const [x, y] of points) {
    if (!isFinite(x + y)) {
      last = null;
      continue;
    }
    if (last && shape === "hv") pen.lineTo(x, last[1]);
    if (last && shape === "vh") pen.lineTo(last[0], y);
    pen[last || connected ? "lineTo" : "moveTo"](x, y);
    last = [x, y];
  }
}

function curve(pen, trace, points, below, to) {
  const drawn = points.filter(([x, y]) => isFinite(x + y));
  if (trace.fill && drawn.length) {
    const ground = [drawn.at(-1), drawn[0]].map(([x]) => [x, Math.min(to.y(0) || 0, 1e5)]);
    const back = { tozeroy: ground, tonexty: below ? [...below].reverse() : ground }[trace.fill] ?? [];
    pen.beginPath();
    follow(pen, [...drawn, ...back], trace.line?.shape, true);
    pen.fillStyle = trace.fillcolor ?? "transparent";
    pen.fill();
  }
  pen.beginPath();
  follow(pen, points, trace.line?.shape);
  stroke(pen, trace.line);
}

function marker(pen, x, y, { color, size = 6, symbol = "circle" }) {
  const r = (Array.isArray(size) ? 8 : size) / 2;
  const corners = {
    diamond: [[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]],
    "triangle-up": [[0, -1], [1.15, 0.6], [-1.15, 0.6]],
    "triangle-down": [[0, 1], [1.15, -0.6], [-1.15, -0.6]],
    "triangle-left": [[-1, 0], [0.6, 1.15], [0.6, -1.15]],
    "triangle-right": [[1, 0], [-0.6, 1.15], [-0.6, -1.15]],
    x: [[-0.8, -0.8], [0.8, 0.8], [NaN, 0], [-0.8, 0.8], [0.8, -0.8]],
  }[symbol];
  pen.beginPath();
  if (corners) follow(pen, corners.map(([a, b]) => [x + a * r, y + b * r]));
  else pen.arc(x, y, r, 0, 2 * Math.PI);
  pen.fillStyle = Array.isArray(color) ? "#8a8f98" : color;
  if (symbol === "x") stroke(pen, { color, width: 4 });
  else pen.fill();
}

function write(pen, text, side, x, y, font) {
  const box = boxOf(side, x, y, pen.measureText(plainText(text)).width, 1.15 * font.size);
  pen.fillStyle = font.color;
  pen.fillText(plainText(text), box.left, box.top + box.h / 2);
}

// A labelled dot outside the frame becomes an arrow at the edge, so that the answer is still seen.
function dots(pen, trace, points, to, font) {
  points.forEach(([x, y], i) => {
    const text = trace.mode.includes("text") && (Array.isArray(trace.text) ? trace.text[i] : trace.text);
    const way = x > to.w + 1 ? "right" : x < -1 ? "left" : y < -1 ? "up" : y > to.h + 1 ? "down" : "";
    if (!isFinite(x + y) || (way && !(text && points.length === 1))) return;
    if (way) [x, y] = [Math.max(6, Math.min(to.w - 6, x)), Math.max(8, Math.min(to.h - 8, y))];
    const style = way ? { ...trace.marker, symbol: `triangle-${way}` } : trace.marker;
    if (trace.mode.includes("markers")) marker(pen, x, y, style ?? { color: trace.line?.color });
    const inwards = `${y < 24 ? "bottom" : "top"} ${x > to.w / 2 ? "left" : "right"}`;
    const side = way ? inwards : typeof trace.textposition === "string" ? trace.textposition : "top center";
    if (text) write(pen, text, side, x, y, font);
  });
}

function shapes(pen, layout, to) {
  const at = (item, axis, value) =>
    item[`${axis}ref`] !== "paper" ? to[axis](value) : axis === "x" ? value * to.w : (1 - value) * to.h;
  for (const shape of layout.shapes ?? []) {
    const [x0, x1, y0, y1] = ["x0", "x1", "y0", "y1"].map((end) => Math.max(-1e5, at(shape, end[0], shape[end])));
    pen.beginPath();
    if (shape.type === "rect") {
      pen.fillStyle = shape.fillcolor;
      pen.fillRect(x0, y0, x1 - x0, y1 - y0);
    } else {
      follow(pen, [[x0, y0], [x1, y1]]);
      stroke(pen, shape.line);
    }
  }
  return (layout.annotations ?? []).map((note) => [note, at(note, "x", note.x), at(note, "y", note.y)]);
}

// `size` is the plot area within the canvas. Only what lies left of `until` is painted.
export function paint(canvas, { data, layout }, size, until = null) {
  const [ratio, { clientWidth, clientHeight }] = [devicePixelRatio, canvas.parentElement];
  const [width, height] = [Math.round(ratio * clientWidth), Math.round(ratio * clientHeight)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const [pen, to] = [canvas.getContext("2d"), mapping(layout, size)];
  pen.resetTransform();
  pen.clearRect(0, 0, width, height);
  pen.setTransform(ratio, 0, 0, ratio, ratio * size.l, ratio * size.t);
  Object.assign(pen, { font: `${layout.font.size}px ${layout.font.family}`, textBaseline: "middle" });
  const clip = (right) => (pen.beginPath(), pen.rect(0, 0, right, size.h), pen.clip());
  pen.save();
  clip(size.w);
  const notes = shapes(pen, layout, to);
  const [end, points] = [until === null ? Infinity : to.x(until), data.map((trace) => pixels(trace, to))];
  clip(Math.min(end, size.w));
  data.forEach((trace, i) => {
    pen.globalAlpha = trace.opacity ?? 1;
    if ((trace.mode ?? "lines").includes("lines")) curve(pen, trace, points[i], points[i - 1], to);
  });
  pen.restore();
  for (const [note, x, y] of notes.filter(([, x, y]) => x >= 0 && x <= size.w && y >= 0 && y <= size.h)) {
    const side = `${{ top: "bottom", bottom: "top" }[note.yanchor] ?? "middle"} ${{ left: "right", right: "left" }[note.xanchor] ?? "center"}`;
    write(pen, note.text, side, x - 6 * (note.xanchor === "left"), y - 6 * (note.yanchor === "top"), layout.font);
  }
  data.forEach((trace, i) => {
    pen.globalAlpha = trace.opacity ?? 1;
    if (/markers|text/.test(trace.mode)) dots(pen, trace, points[i].filter(([x]) => x <= end || until === null), to, layout.font);
  });
  pen.globalAlpha = 1;
}
