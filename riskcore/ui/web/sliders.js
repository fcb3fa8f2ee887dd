// Sliders that report while they are dragged, each with a typed value and a play button.
// One edit is in flight at a time: the next waits for "riskcore:done" from address.js, because a
// newer edit would interrupt the run before it has drawn anything.

const PATIENCE_MS = 5000;
const FRAME_MS = 60;

function makePanel(root) {
  const panel = { pending: {}, sent: {}, id: null, busy: false, playing: null, rows: new Map() };
  panel.flush = () => {
    if (panel.busy || !Object.keys(panel.pending).length) return;
    [panel.sent, panel.pending, panel.busy] = [panel.pending, {}, true];
    panel.id = Math.random().toString(36);
    panel.send("edit", { id: panel.id, values: panel.sent });
    panel.timer = setTimeout(panel.done, PATIENCE_MS);
  };
  panel.done = () => {
    if (!root.isConnected) return window.removeEventListener("riskcore:done", panel.done);
    clearTimeout(panel.timer);
    panel.busy = false;
    panel.flush();
  };
  panel.edit = (name, value) => {
    panel.pending[name] = value;
    panel.flush();
  };
  window.addEventListener("riskcore:done", panel.done);
  return panel;
}

function makeRow(panel, name) {
  const row = document.createElement("div");
  row.className = "rc-slider";
  row.dataset.name = name;
  row.innerHTML = `<label></label><button type="button" aria-pressed="false"></button>
    <span><input type="text" spellcheck="false"><i></i></span><input type="range" min="0"><small></small>`;
  const [box, range] = row.querySelectorAll("input");
  const play = row.querySelector("button");
  const move = () => {
    const value = row.spec.notches[range.value];
    box.value = +(value * (row.spec.percent ? 100 : 1)).toPrecision(6);
    panel.edit(name, value);
  };
  const stop = () => {
    clearInterval(panel.playing?.timer);
    panel.playing?.button.setAttribute("aria-pressed", "false");
    panel.playing = null;
  };
  range.oninput = () => (stop(), move());
  range.onpointerdown = () => (row.held = true);
  range.onpointerup = range.onpointercancel = () => (row.held = false);
  box.oninput = () => (row.typing = true);
  box.onchange = () => (stop(), (row.typing = false), panel.edit(name, box.value.trim()));
  box.onblur = () => (row.typing = false);
  play.onclick = () => {
    const wasPlaying = panel.playing?.button === play;
    stop();
    if (wasPlaying) return;
    if (range.value === range.max) range.value = 0;
    play.setAttribute("aria-pressed", "true");
    const frame = () => {
      if (!row.isConnected || range.value === range.max) return stop();
      if (panel.busy) return;
      range.stepUp(Math.ceil(range.max / 100));
      move();
    };
    panel.playing = { button: play, timer: setInterval(frame, FRAME_MS) };
  };
  row.update = (spec, settled) => {
    row.spec = spec;
    row.querySelector("label").textContent = range.ariaLabel = spec.label;
    row.querySelector("small").textContent = spec.help;
    row.querySelector("i").replaceChildren(spec.percent ? " %" : "");
    box.ariaLabel = `${spec.label}, typed`;
    play.title = play.ariaLabel = `Sweep ${spec.label}`;
    range.max = spec.notches.length - 1;
    if (!settled || row.held) return;
    const gaps = spec.notches.map((notch) => Math.abs(notch - spec.value));
    range.value = gaps.indexOf(Math.min(...gaps));
    range.ariaValueText = spec.text;
    box.ariaInvalid = spec.invalid;
    if (!row.typing) box.value = spec.text;
  };
  return row;
}

export default ({ parentElement, data, setStateValue }) => {
  const root = parentElement.querySelector(".rc-root");
  const panel = (root.panel ??= makePanel(root));
  panel.send = setStateValue;
  const rows = data.rows.map((spec) => {
    const row = panel.rows.get(spec.name) ?? makeRow(panel, spec.name);
    const inFlight = spec.name in panel.sent && data.seen !== panel.id;
    row.update(spec, !inFlight && !(spec.name in panel.pending));
    panel.rows.set(spec.name, row);
    return row;
  });
  if (rows.length !== root.children.length || rows.some((row, i) => root.children[i] !== row)) {
    root.replaceChildren(...rows);
  }
};
