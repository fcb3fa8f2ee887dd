// Where the label of each dot goes, so that it stays in the frame and off the others and the curves.

import { scaled } from "./axes.js";

const SIDES = ["top center", "top right", "top left", "bottom right", "bottom left", "bottom center", "middle right", "middle left"];
const GAP = 8;
const ruler = document.createElement("canvas").getContext("2d");
export const plainText = (text) => String(text).replace(/<[^>]*>/g, "").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

// From data to pixels within a plot area of this size.
export function mapping(layout, { w, h }) {
  const share = (axis, value) => (scaled(axis, value) - axis.range[0]) / (axis.range[1] - axis.range[0]);
  return { x: (value) => w * share(layout.xaxis, value), y: (value) => h * (1 - share(layout.yaxis, value)), w, h };
}

export function boxOf(side, x, y, w, h) {
  const [vertical, horizontal] = side.split(" ");
  const left = { left: x - GAP - w, center: x - w / 2, right: x + GAP }[horizontal];
  return { left, top: { top: y - GAP - h, middle: y - h / 2, bottom: y + GAP }[vertical], w, h };
}

const overlap = (a, b) =>
  Math.max(0, Math.min(a.left + a.w, b.left + b.w) - Math.max(a.left, b.left)) *
  Math.max(0, Math.min(a.top + a.h, b.top + b.h) - Math.max(a.top, b.top));

function inkOf(data, { shapes = [] }, to) {
  const rules = shapes.filter(({ type, yref }) => type === "line" && yref === "paper");
  const points = rules.flatMap(({ x0 }) => Array.from({ length: to.h / 6 }, (_, k) => [to.x(x0), 6 * k]));
  for (const { x, y } of data.filter((trace) => trace.mode === "lines" && !trace.opacity)) {
    for (let i = 1, last = -9; i < x.length; i++) {
      const [a, b, c, d] = [to.x(x[i - 1]), to.y(y[i - 1]), to.x(x[i]), to.y(y[i])];
      const steps = Math.min(Math.ceil(Math.hypot(c - a, d - b) / 6), 300);
      if (steps === 1 && Math.abs(c - last) < 4) continue;
      for (let k = 1; k <= steps; k++) points.push([a + ((c - a) * k) / steps, b + ((d - b) * k) / steps]);
      last = c;
    }
  }
  return points;
}

// Sets each dot's `textposition`, and drops a label for which there is no room at all.
export function placeLabels({ data, layout }, size) {
  const dots = data.filter((trace) => typeof trace.text === "string" && trace.mode === "markers+text" && trace.x.length === 1);
  if (!dots.length) return;
  const [to, height] = [mapping(layout, size), 1.15 * layout.font.size];
  ruler.font = `${layout.font.size}px ${layout.font.family}`;
  const widthOf = (text) => ruler.measureText(plainText(text)).width;
  const zones = (layout.annotations ?? []).filter((note) => note.yref === "paper" && note.xanchor === "left" && !note.xref);
  const taken = zones.map((note) => ({ left: to.x(note.x), top: 0, w: widthOf(note.text), h: height + 4 }));
  const marks = dots.map((dot) => ({ left: to.x(dot.x[0]) - 6, top: to.y(dot.y[0]) - 6, w: 12, h: 12 }));
  const [ink, frame] = [inkOf(data, layout, to), { left: 0, top: -6, w: size.w + 10, h: size.h + 6 }];
  dots.forEach((dot, place) => {
    const [x, y, w] = [marks[place].left + 6, marks[place].top + 6, widthOf(dot.text)];
    if (!(x > -1 && x < size.w + 1 && y > -1 && y < size.h + 1)) return;
    const options = SIDES.map((side) => {
      const box = boxOf(side, x, y, w, height);
      const clash = taken.reduce((sum, other) => sum + overlap(box, other), 0);
      const covered = marks.reduce((sum, other) => sum + (overlap(box, other) || 0), 0);
      const crossed = ink.filter(([a, b]) => a > box.left && a < box.left + w && b > box.top && b < box.top + height).length;
      const cost = 20 * clash + covered + 5 * (w * height - overlap(box, frame)) + 12 * crossed + 20 * (side !== dot.textposition);
      return { side, box, clash, cost };
    });
    const best = options.reduce((a, b) => (b.cost < a.cost ? b : a));
    if (best.clash > 0.03 * w * height) dot.mode = "markers";
    else taken.push(best.box);
    dot.textposition = best.side;
  });
}
