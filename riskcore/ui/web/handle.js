// The barrier as a line on a chart that can be dragged, by mouse, touch or the arrow keys.

import { amount, element } from "./common.js";
import { edit, press, release } from "./edits.js";
import { mapping } from "./labels.js";

const STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
let wanted = null; // the level under the hand, which answers may lag behind

export function forgetWanted() {
  wanted = null;
}

// `moved` is called whenever the hand moves the line.
export function makeHandle(chart, moved) {
  const node = element("div", { className: "rc-handle", role: "slider", tabIndex: 0, hidden: true });
  node.title = "Drag the barrier, or move it with the arrow keys";
  const range = () => chart.shown.layout[`${node.spec.axis}axis`].range;
  const set = (level) => {
    const [low, high] = range();
    const step = 10 ** Math.floor(Math.log10((high - low) / 100));
    wanted = +(Math.round(Math.max(0, low, Math.min(high, level)) / step) * step).toPrecision(10);
    edit(node.spec.input, wanted);
    moved();
  };
  node.onpointerdown = (event) => {
    node.setPointerCapture(event.pointerId);
    node.focus({ preventScroll: true });
    event.preventDefault();
    press();
  };
  node.onpointermove = (event) => {
    if (!node.hasPointerCapture(event.pointerId)) return;
    const [box, { l, t, w, h }, [low, high]] = [chart.getBoundingClientRect(), chart._fullLayout._size, range()];
    const share = node.spec.axis === "x" ? (event.clientX - box.left - l) / w : 1 - (event.clientY - box.top - t) / h;
    set(low + share * (high - low));
  };
  node.onlostpointercapture = release;
  node.onkeydown = (event) => {
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    set((wanted ?? node.spec.value) + (STEPS[event.key] * (range()[1] - range()[0])) / 80);
  };
  node.place = (spec) => {
    node.hidden = !(node.spec = spec);
    if (!spec) return;
    node.classList.toggle("rc-own", spec.own || wanted !== null);
    const [size, level] = [chart._fullLayout._size, wanted ?? spec.value];
    const at = mapping(chart.shown.layout, size)[spec.axis](level);
    const length = spec.axis === "x" ? size.w : size.h;
    node.hidden = !(at >= -1 && at <= length + 1);
    Object.assign(node, { ariaLabel: spec.label, ariaValueNow: level, ariaValueText: amount(level, 4), ariaValueMin: 0, ariaValueMax: range()[1] });
    node.ariaOrientation = spec.axis === "x" ? "horizontal" : "vertical";
    const [left, top, width, height] = spec.axis === "x" ? [size.l + at - 12, size.t, 24, size.h] : [size.l, size.t + at - 12, size.w, 24];
    Object.assign(node.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
  };
  return node;
}
