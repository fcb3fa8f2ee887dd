// A chart as a file for slides: on white whatever the theme, with its parameters as a caption.

import { AXES, isPlain, styleTicks } from "./axes.js";
import { element } from "./common.js";
import { placeLabels } from "./labels.js";

const [WIDTH, HEIGHT, LINE] = [960, 540, 18];
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const wrapped = (text) => text.match(/\S.{0,124}(?=\s|$)|\S{125}/g) ?? [];

// `figure` is as the server sent it, and `ranges` are those on screen.
export async function download(figure, ranges, { title, caption }, format) {
  const { data, layout } = structuredClone(figure);
  const lines = [...wrapped(layout.meta?.caption ?? ""), ...wrapped(caption)].map(escaped);
  const margin = { l: 80, r: Math.max(layout.margin?.r ?? 0, 30), t: 86, b: 76 + LINE * lines.length };
  const height = HEIGHT + LINE * lines.length;
  Object.assign(layout, {
    margin,
    paper_bgcolor: "white",
    plot_bgcolor: "white",
    font: { size: 16, color: "#1a1d23", family: "Arial, Helvetica, sans-serif" },
    title: { text: escaped(title), x: 0, xref: "paper", y: 1 - 16 / height, yanchor: "top", font: { size: 20 } },
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" },
  });
  if (layout.meta?.shared && !layout.xaxis.title.text) layout.xaxis.title.text = "Barrier b (money)";
  for (const axis of AXES.filter((name) => ranges[name])) Object.assign(layout[axis], { range: ranges[axis], autorange: false });
  AXES.forEach((axis) => styleTicks(layout[axis], 500));
  if (isPlain(figure)) placeLabels({ data, layout }, { w: WIDTH - margin.l - margin.r, h: height - margin.t - margin.b });
  const place = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -66 };
  const note = { text: lines.join("<br>"), align: "left", showarrow: false, font: { size: 13, color: "#50555e" }, ...place };
  layout.annotations = [...(layout.annotations ?? []), note];
  const address = await Plotly.toImage({ data, layout }, { format, width: WIDTH, height, scale: format === "png" ? 3 : 1 });
  const name = `riskcore ${layout.yaxis?.title?.text ?? "chart"}`.replace(/<[^>]*>/g, "").replace(/[^A-Za-z0-9]+/g, "_").replace(/_$/, "");
  element("a", { href: address, download: `${name}.${format}` }).click();
}
