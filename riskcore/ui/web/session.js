// The last thing that a run draws. It tells the sliders that the run is over, keeps the address in
// step and offers it for copying, keeps the visit in the browser, and has the presentation mode.

import { showRealAnswer } from "./answer.js";
import { button, element, emit, on, visit } from "./common.js";
import { isRunning, veil } from "./connection.js";
import { forget, isWaiting, ran, resend, unanswered } from "./edits.js";
import { dropOldFiles, keepFiles, recall, remember, returnFiles } from "./kept.js";

const RESEND_MS = 3000;
const page = { loadedAt: location.pathname + location.search, token: null, restoring: null, name: null, timer: 0, trigger: null };
const wasReloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";

function present(on = !document.body.classList.contains("rc-present")) {
  document.body.classList.toggle("rc-present", on);
  document.body.classList.remove("rc-with-model");
  presentButton.textContent = on ? "Leave (Esc)" : "Present";
  requestAnimationFrame(() => emit("layout"));
}

const presentButton = button("Present", "Presentation mode: larger type, and only the sliders and charts", () => present());
const modelButton = button("Model", "Show or hide the model's sliders", () => document.body.classList.toggle("rc-with-model"));
document.body.append(element("div", { className: "rc-corner" }, modelButton, presentButton));
addEventListener("keydown", ({ key }) => key === "Escape" && document.body.classList.contains("rc-present") && present(false));
addEventListener("resize", () => emit("layout"));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => setTimeout(() => emit("layout"), 200));
on("edit", () => remember({ unanswered: unanswered() }));
on("rest", showRealAnswer);
dropOldFiles();

// Say where one is: in the menu, and beside the question by the page's standard name.
function markPlace([section, name]) {
  for (const entry of document.querySelectorAll("[data-testid=stTopNavSection]")) {
    entry.toggleAttribute("data-here", Boolean(section) && entry.textContent.startsWith(section));
  }
  const app = document.querySelector("[data-testid=stApp]");
  document.body.style.setProperty("--rc-background", getComputedStyle(app).backgroundColor);
  const standardName = name === "Home" ? "De Finetti's problem" : section ? name : "";
  document.body.style.setProperty("--rc-standard-name", JSON.stringify(standardName));
}

function offerLink(root, query) {
  const write = () => {
    if (!root.isConnected) return;
    history.replaceState(history.state, "", location.pathname + (query ? `?${query}` : ""));
    remember({ address: location.pathname + location.search });
  };
  clearTimeout(page.timer);
  page.timer = setTimeout(write, 150); // browsers limit how often the address may change
  const copy = root.querySelector("button") ?? root.appendChild(element("button", { className: "rc-link" }));
  copy.disabled = query === null;
  copy.textContent = copy.disabled ? "Too long for a link: save it as a file" : "Copy link";
  copy.onclick = async () => {
    write();
    try {
      await navigator.clipboard.writeText(location.href);
      copy.textContent = "Copied";
    } catch {
      prompt("Copy this link", location.href); // the clipboard needs https or localhost
    }
  };
}

// A session is new to this tab. Give it what the tab has kept, if that adds anything to the link.
function beginRestoring(data) {
  const [kept, sameDocument] = [recall(), page.token !== null];
  page.token = data.token;
  if (!kept?.inputs || data.restored) return false;
  const same = kept.page === data.page && (sameDocument || wasReloaded || kept.address === page.loadedAt);
  if (!same && data.page !== "lessons" && !kept.files && !JSON.parse(kept.inputs).lessons) return false;
  const restoring = (page.restoring = { unanswered: same ? kept.unanswered : {} });
  veil("Bringing your work back…");
  // Streamlit loses what is sent while it reconnects, so this is sent until it has been taken.
  const send = () => {
    if (page.restoring !== restoring) return;
    const busy = isRunning();
    if (!busy) page.trigger("restore", { inputs: kept.inputs, same_address: same, had_files: Boolean(kept.files) });
    setTimeout(send, busy ? 100 : RESEND_MS);
  };
  (kept.files && data.served ? returnFiles(kept.files) : Promise.resolve()).then(send);
  return true;
}

export default ({ parentElement, data, setTriggerValue }) => {
  const root = parentElement.querySelector(".rc-root");
  Object.assign(visit, { token: data.token, served: data.served, quick: data.served && data.quick });
  markPlace(data.place);
  page.trigger = setTriggerValue;
  if (data.token !== page.token && beginRestoring(data)) return;
  if (page.restoring && !data.restored) return;
  if (page.name !== null && page.name !== data.page) {
    forget();
    document.querySelector("[data-testid=stMain]").scrollTo(0, 0); // Streamlit would stay where the last page was
  }
  page.name = data.page;
  if (page.restoring) {
    veil(null);
    resend(page.restoring.unanswered ?? {});
    page.restoring = null;
  }
  ran(data.seen);
  if (!isWaiting() || !visit.quick) showRealAnswer();
  remember({ inputs: data.inputs, page: data.page, unanswered: unanswered() });
  if (data.served) {
    keepFiles(data.files).then((safe) => {
      if (safe === null) return;
      root.dataset.kept = safe ? data.files : "";
      root.classList.toggle("rc-unkept", !safe);
    });
  }
  offerLink(root, data.query);
  if (!Object.keys(unanswered()).length) emit("ran");
  root.dataset.run = data.run;
};
