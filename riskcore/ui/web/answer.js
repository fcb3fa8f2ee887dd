// The headline during a drag. Streamlit's own elements are left alone, and a copy stands in.

import { element, on } from "./common.js";

let copy = null;

export function showRealAnswer() {
  copy?.original.classList.remove("rc-replaced");
  copy?.node.remove();
  copy = null;
}

function copyAnswer() {
  const original = document.querySelector(".st-key-headline");
  if (!original) return null;
  const node = original.cloneNode(true);
  node.classList.replace("st-key-headline", "rc-live-answer");
  node.style.minHeight = node.style.maxHeight = `${original.offsetHeight}px`;
  original.after(node);
  original.classList.add("rc-replaced");
  return { original, node };
}

const innermost = (node) => (node.firstElementChild ? innermost(node.firstElementChild) : node);

on("frame", ({ figures, sentence }) => {
  if (!(copy ??= copyAnswer())) return;
  const entries = Object.entries(figures);
  const metrics = [...copy.node.querySelectorAll("[data-testid=stMetric]")];
  const cell = (metric) => metric.closest("[data-testid=stElementContainer]");
  while (metrics.length && metrics.length < entries.length) {
    const last = cell(metrics.at(-1));
    last.after(last.cloneNode(true));
    metrics.push(last.nextElementSibling.querySelector("[data-testid=stMetric]"));
  }
  metrics.forEach((metric, place) => {
    if (place >= entries.length) return cell(metric).remove();
    const [label, value] = ["Label", "Value"].map((part) => innermost(metric.querySelector(`[data-testid=stMetric${part}]`)));
    if (label.textContent !== entries[place][0]) metric.querySelector("[data-testid=stMetricDelta]")?.remove();
    [label.textContent, value.textContent] = entries[place];
  });
  const spans = sentence.map(([textContent, className]) => element("span", { textContent, className }));
  copy.node.querySelector("[data-testid=stMarkdown] p")?.replaceChildren(...spans);
});
