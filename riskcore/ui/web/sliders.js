// Sliders that report while they are dragged, each with a typed value and a play button.

import { amount, element, on } from "./common.js";
import { carryBy, edit, isBusy, isSettled, press, release } from "./edits.js";

const SWEEP_STEP_MS = 50;
const rowsOnPage = new Map();
let sweep = null;

function stopSweep() {
  if (!sweep) return;
  clearInterval(sweep.timer);
  sweep.button.ariaPressed = "false";
  sweep = null;
  release();
}

function makeRow(name) {
  const row = element("div", { className: "rc-slider" });
  row.dataset.name = name;
  row.innerHTML = `<label></label><button type="button" aria-pressed="false"></button>
    <span><input type="text" spellcheck="false"><i></i></span><input type="range" min="0"><small></small>`;
  const [box, range] = row.querySelectorAll("input");
  const play = row.querySelector("button");
  const move = () => {
    const value = row.spec.notches[range.value];
    box.value = amount(value * (row.spec.percent ? 100 : 1));
    edit(name, value);
  };
  range.oninput = () => (stopSweep(), move());
  range.onpointerdown = () => (stopSweep(), (row.held = true), press());
  row.letGo = () => row.held && ((row.held = false), release());
  box.oninput = () => (row.typing = true);
  box.onchange = () => (stopSweep(), (row.typing = false), edit(name, box.value.trim(), { typed: true }));
  box.onblur = () => (row.typing = false);
  play.onclick = () => {
    const wasPlaying = sweep?.button === play;
    stopSweep();
    if (wasPlaying) return;
    if (range.value === range.max) range.value = 0;
    const step = () => {
      if (!row.isConnected || range.value === range.max) return stopSweep();
      if (isBusy()) return;
      range.stepUp(Math.ceil(range.max / 100));
      move();
    };
    play.ariaPressed = "true";
    press();
    sweep = { button: play, timer: setInterval(step, SWEEP_STEP_MS) };
  };
  row.describe = (spec) => {
    row.spec = spec;
    row.querySelector("label").textContent = range.ariaLabel = spec.label;
    row.querySelector("small").textContent = row.title = spec.help;
    row.querySelector("i").replaceChildren(spec.percent ? "%" : "");
    box.ariaLabel = `${spec.label}, typed`;
    play.title = play.ariaLabel = `Sweep ${spec.label}`;
    range.max = spec.notches.length - 1;
  };
  row.show = ({ value, text, invalid }) => {
    const gaps = row.spec.notches.map((notch) => Math.abs(notch - value));
    range.value = gaps.indexOf(Math.min(...gaps));
    range.ariaValueText = text;
    box.ariaInvalid = invalid;
    if (!row.typing) box.value = text;
    box.style.minWidth = `${Math.min(text.length, 11) + 1.5}ch`;
  };
  row.isInUse = () => row.held || sweep?.button === play;
  return row;
}

for (const end of ["pointerup", "pointercancel", "blur"]) {
  addEventListener(end, () => rowsOnPage.forEach((row) => row.letGo()));
}
on("frame", ({ rows }) => {
  for (const [name, row] of rowsOnPage) {
    const isFree = row.isConnected && !row.isInUse() && !row.contains(document.activeElement);
    if (isFree && name in rows) row.show(rows[name]);
  }
});

export default ({ parentElement, data, setStateValue }) => {
  const root = parentElement.querySelector(".rc-root");
  root.rows ??= new Map();
  carryBy(root, setStateValue);
  const rows = data.rows.map((spec) => {
    const row = root.rows.get(spec.name) ?? makeRow(spec.name);
    root.rows.set(spec.name, row);
    rowsOnPage.set(spec.name, row);
    // A range that follows the answer must not change under the hand.
    if (!row.isInUse()) row.describe(spec);
    if (!row.isInUse() && (isSettled(spec.name, data.seen) || !row.isConnected)) row.show(spec);
    return row;
  });
  if (rows.length !== root.children.length || rows.some((row, i) => root.children[i] !== row)) {
    root.replaceChildren(...rows);
  }
};
