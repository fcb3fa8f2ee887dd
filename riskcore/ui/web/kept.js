// The visit as this tab keeps it, for a reload, a long sleep or a restart of the server.
//
// The inputs are in the tab's session storage. The claims file and the named scenarios, which may be
// large, are in the browser's database under their fingerprint, for a day after their last use.

import { request } from "./common.js";

const KEY = `riskcore ${new URL(".", document.baseURI).pathname}`;
const DAY_MS = 24 * 3600 * 1000;
let database = null;
let stored = null; // the fingerprint that has been dealt with

// `work` gets the two stores, and returns the request whose result is wanted.
async function transact(work) {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("riskcore", 1);
    opening.onupgradeneeded = () => ["files", "used"].forEach((name) => opening.result.createObjectStore(name));
    [opening.onsuccess, opening.onerror] = [() => resolve(opening.result), reject];
  });
  const transaction = (await database).transaction(["files", "used"], "readwrite");
  const asked = work(transaction.objectStore("files"), transaction.objectStore("used"));
  return new Promise((resolve, reject) => {
    [transaction.oncomplete, transaction.onabort] = [() => resolve(asked?.result), reject];
  });
}

const drop = (fingerprint) => transact((files, used) => (files.delete(fingerprint), used.delete(fingerprint)));

export function recall() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null;
  }
}

export function remember(changes) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...recall(), ...changes }));
  } catch {
    // A browser without storage still has the address.
  }
}

// Resolves to whether the files, if there are any, are safe.
export async function keepFiles(fingerprint) {
  const [earlier, changed] = [recall()?.files, fingerprint !== stored];
  stored = fingerprint;
  remember({ files: fingerprint });
  try {
    if (earlier && earlier !== fingerprint) await drop(earlier);
    if (!fingerprint) return true;
    const count = await transact((files, used) => (used.put(Date.now(), fingerprint), files.count(fingerprint)));
    if (count || !changed) return Boolean(count) || null;
    const reply = await request("give");
    const content = await reply.arrayBuffer();
    if (reply.ok && stored === fingerprint) await transact((files) => files.put(content, fingerprint));
    return reply.ok;
  } catch {
    return false;
  }
}

// Give the files back to a new session. Failing that, the server says that they are missing.
export async function returnFiles(fingerprint) {
  const content = await transact((files) => files.get(fingerprint)).catch(() => null);
  if (content) await request("take", content).catch(() => null);
}

export const dropOldFiles = () =>
  transact((files, used) => {
    used.openCursor().onsuccess = ({ target: { result: cursor } }) => {
      if (cursor && Date.now() - cursor.value > DAY_MS && cursor.key !== recall()?.files) files.delete(cursor.key), cursor.delete();
      cursor?.continue();
    };
  }).catch(() => null);
