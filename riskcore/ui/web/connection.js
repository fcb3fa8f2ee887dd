// Noticing that the page no longer answers, saying so, and getting it back.
//
// After a restart or a long sleep Streamlit reconnects to a new session, which drops a fragment's
// edits without a word. So the server is asked whether it still has this visit. If it has not, the
// page is loaded again, and `kept.js` brings the work back.

import { element, on, request, visit } from "./common.js";
import { resend, unanswered, waitedMs } from "./edits.js";

const BEAT_MS = 1000;
const HEARTBEAT_MS = 20_000;
const banner = element("div", { className: "rc-banner", role: "status", hidden: true });
const watch = { lost: false, asking: false, askedAt: 0, beatAt: Date.now(), doubts: 0, strandedSince: 0 };
document.body.append(banner);

// With a message, the figures look stale.
export function veil(message) {
  Object.assign(banner, { textContent: message ?? "", hidden: !message });
  document.body.classList.toggle("rc-stale", Boolean(message));
}

const appState = () => document.querySelector("[data-testid=stApp]")?.dataset ?? {};

function lose() {
  watch.lost = true;
  veil("No connection to the server, so these figures are out of date. Your work is kept, and the page will come back by itself.");
}

async function ask() {
  const token = visit.token;
  Object.assign(watch, { asking: true, askedAt: Date.now() });
  const reply = await request("status", null, 10_000).catch(() => null);
  const status = reply?.ok ? await reply.json().catch(() => null) : null;
  watch.asking = false;
  if (token !== visit.token) return; // a new session has begun by itself
  if (reply?.status === 410) return location.reload();
  if (!status) return lose();
  if (!status.connected || appState().testConnectionState !== "CONNECTED") {
    // The server is there. Streamlit gets a few seconds to find it.
    watch.strandedSince ||= Date.now();
    return Date.now() - watch.strandedSince > 5000 ? location.reload() : lose();
  }
  watch.strandedSince = 0;
  if (watch.lost || isIgnored()) {
    if (isIgnored() && ++watch.doubts > 3) return location.reload();
    resend();
  }
  if (watch.lost && !Object.keys(unanswered()).length) found();
}

function found() {
  if (watch.lost) veil(null);
  Object.assign(watch, { lost: false, doubts: 0, strandedSince: 0 });
}

export const isRunning = () => appState().testScriptState === "running";
const isIgnored = () => waitedMs() > 2500 && !isRunning();

function beat() {
  const slept = Date.now() - watch.beatAt > 5 * BEAT_MS;
  watch.beatAt = Date.now();
  if (!visit.served) return;
  const down = appState().testConnectionState !== "CONNECTED";
  if (down) lose();
  const due = Date.now() - watch.askedAt > (waitedMs() > 2500 ? 3000 : HEARTBEAT_MS);
  if (!watch.asking && (down || slept || due || watch.lost)) ask();
}

setInterval(beat, BEAT_MS);
addEventListener("offline", () => visit.served && ask());
on("ran", found);
