// What the components share: elements, amounts, events, and requests to this visit's routes.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (text, title, onclick) =>
  element("button", { type: "button", textContent: text, title, ariaLabel: title, onclick });

// As `formatting.amount_text` writes it: 0.25, 12,500 or 1.2M.
export function amount(value, digits = 6) {
  const size = Math.abs(value);
  if (size < 1e3 || size >= 1e15) return String(+value.toPrecision(digits));
  const [unit, name] = [[1e12, "tn"], [1e9, "bn"], [1e6, "M"], [1, ""]].find(([least]) => size >= least);
  return (value / unit).toLocaleString("en-US", { maximumSignificantDigits: digits }) + name;
}

// "frame" carries a page's answer during a drag, and "rest" says that the hand has let go.
const events = new EventTarget();
export const on = (name, listener) => events.addEventListener(name, (event) => listener(event.detail));
export const emit = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));

// What the server said at the end of the last run.
export const visit = { token: null, served: false, quick: false };

export const request = (route, body, patience = 0) =>
  fetch(new URL(`visit/${route}`, document.baseURI), {
    method: "POST",
    body,
    headers: { "X-Riskcore-Visit": visit.token },
    signal: patience ? AbortSignal.timeout(patience) : null,
  });
