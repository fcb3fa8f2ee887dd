// How a moved slider reaches the server.
//
// While a hand moves on a quick page, each position is answered by a frame, which is drawn without
// Streamlit. When the hand rests, the values go as an edit, which runs the page. One frame and one
// edit are in flight at a time, as a newer edit ends a run before it has drawn anything.

import { emit, request, visit } from "./common.js";

const REST_MS = 250; // without a move, before the page is run
const PATIENCE_MS = 600; // for a run, before a newer edit ends it
const KEY_PAUSE_MS = 700; // key presses closer than this are one gesture

const edits = { waiting: {}, sent: {}, id: null, sentAt: 0, senders: new Map(), timer: 0 };
const frames = { inFlight: false, outdated: false };
export const hand = { down: false, moving: false, restsAt: 0, timer: 0, heldAxis: () => null };

export const unanswered = () => ({ ...edits.sent, ...edits.waiting });
export const isWaiting = () => Object.keys(edits.waiting).length > 0;
export const waitedMs = () => (edits.id ? performance.now() - edits.sentAt : 0);
export const isBusy = () => (visit.quick ? frames.inFlight : edits.id !== null);
export const isSettled = (name, seen) => !(name in edits.waiting) && (!(name in edits.sent) || seen === edits.id);
export const carryBy = (root, send) => edits.senders.set(root, send);

function later(delay) {
  clearTimeout(edits.timer);
  edits.timer = setTimeout(commit, delay);
}

function commit() {
  for (const root of edits.senders.keys()) if (!root.isConnected) edits.senders.delete(root);
  const [send] = edits.senders.values();
  if (!isWaiting() || !send) return;
  if (edits.id && waitedMs() < PATIENCE_MS) return later(PATIENCE_MS - waitedMs());
  Object.assign(edits, { sent: unanswered(), waiting: {}, id: Math.random().toString(36), sentAt: performance.now() });
  send("edit", { id: edits.id, values: edits.sent, held: hand.heldAxis() });
}

async function askFrame() {
  if (frames.inFlight) return (frames.outdated = true);
  Object.assign(frames, { inFlight: true, outdated: false });
  const body = JSON.stringify({ values: unanswered(), held: hand.heldAxis() });
  const frame = await request("frame", body, 3000).then((reply) => reply.json()).catch(() => null);
  frames.inFlight = false;
  if (!frame) {
    visit.quick = false;
    return commit();
  }
  if (frames.outdated) askFrame(); // the server works on the next while this one is drawn
  if (hand.moving && Object.keys(unanswered()).length) emit("frame", frame);
}

function settle() {
  clearTimeout(hand.timer);
  if (!hand.moving || hand.down || edits.id || isWaiting()) return;
  const left = hand.restsAt - performance.now();
  if (left > 0) return (hand.timer = setTimeout(settle, left));
  hand.moving = false;
  emit("rest");
}

// `typed` values come at once, and are no motion.
export function edit(name, value, { typed = false } = {}) {
  edits.waiting[name] = value;
  emit("edit");
  if (!typed) Object.assign(hand, { moving: true, restsAt: hand.down ? 0 : performance.now() + KEY_PAUSE_MS });
  if (typed || !visit.quick) return commit();
  askFrame();
  later(REST_MS);
}

export function press() {
  hand.down = true;
}

export function release() {
  hand.down = false;
  commit();
  settle();
}

// A run has ended, having applied the edit `seen`.
export function ran(seen) {
  if (seen === edits.id) Object.assign(edits, { sent: {}, id: null });
  if (!visit.quick || !hand.down) commit();
  settle();
}

// Send again what a dropped connection may have lost; with `values`, those of an earlier page load.
export function resend(values = unanswered()) {
  Object.assign(edits, { waiting: { ...values, ...edits.waiting }, sent: {}, id: null });
  commit();
  settle();
}

export function forget() {
  Object.assign(edits, { waiting: {}, sent: {}, id: null });
  hand.down = false;
  settle();
}
