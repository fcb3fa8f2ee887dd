// The sidebar's picture of the claim density. Its axes hold during a drag, as the charts' do.

import { amount, on } from "./common.js";
import { hand } from "./edits.js";

const shown = { root: null, data: null, upper: 0, top: 0 };

function outline({ width, heights }) {
  const y = (height) => (100 - 100 * Math.min(height / shown.top, 1)).toFixed(1);
  const x = (bin) => ((100 * bin * width) / shown.upper).toFixed(1);
  return `M0 100V${y(heights[0])}${heights.map((height, bin) => `L${x(bin + 0.5)} ${y(height)}`).join("")}V100Z`;
}

function draw() {
  const { root, data } = shown;
  if (!root?.isConnected) return;
  const [pale, curve, mean] = root.querySelectorAll("path");
  if (!hand.moving || !shown.upper) Object.assign(shown, { upper: data.upper, top: 1.4 * Math.max(...data.heights) || 1 });
  curve.setAttribute("d", outline(data));
  if (!hand.moving) pale.setAttribute("d", outline(data));
  mean.setAttribute("d", data.mean ? `M${(100 * data.mean) / shown.upper} 30V100` : "");
  const texts = [`Claim density${data.mean ? `, mean ${amount(data.mean, 3)}` : ""}`, "0", amount(shown.upper, 3), data.premium, data.claims];
  root.querySelectorAll("span").forEach((span, place) => (span.textContent = texts[place]));
}

on("frame", ({ preview }) => preview && ((shown.data = preview), draw()));
on("rest", draw);

export default ({ parentElement, data }) => {
  const root = parentElement.querySelector(".rc-root");
  if (!root.firstChild) {
    root.classList.add("rc-preview");
    root.innerHTML = `<div><span></span><svg viewBox="0 0 100 100" preserveAspectRatio="none" role="img"
      aria-label="Claim density"><path/><path/><path/></svg></div><small><span></span><span></span></small>
      <p><span></span> <span></span></p>`;
  }
  Object.assign(shown, { root, data });
  draw();
};
