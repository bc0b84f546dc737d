// What is stored on the device: entries in IndexedDB, a log of those sent, and kept pages.

export const PAGES = "windrow-pages";
export const ASSETS = "windrow-assets";
export const user = document.body.dataset.user;
export const isKeptCopy = document.documentElement.hasAttribute("data-kept");

const MOST_LOGGED = 200;
// Entries for which the database had no room. They last only as long as this page.
const inMemory = new Map();

function request(mode, action) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("windrow", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("outbox", { keyPath: "id" });
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction("outbox", mode, { durability: "strict" });
        const asked = action(transaction.objectStore("outbox"));
        transaction.oncomplete = () => resolve(asked.result);
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      }
      opening.result.close();
    };
  });
}

// A page kept by release 1 sends every entry whose `user` is its own, and would send these wrongly.
const toStore = ({ user: owner, ...entry }) => ({ owner, ...entry });
const fromStore = ({ owner, ...entry }) => ({ user: owner, ...entry });

// Returns whether the entry will outlast this page.
export async function keep(entry) {
  try {
    await request("readwrite", (store) => store.put(toStore(entry)));
    inMemory.delete(entry.id);
    return true;
  } catch {
    inMemory.set(entry.id, entry);
    return false;
  }
}

// An entry that another tab has finished with meanwhile stays gone.
export async function update(id, changes) {
  if (inMemory.has(id)) return Object.assign(inMemory.get(id), changes);
  return request("readwrite", (store) => {
    const found = store.get(id);
    found.onsuccess = () => {
      if (found.result) store.put(toStore({ ...fromStore(found.result), ...changes }));
    };
    return found;
  });
}

export async function forget(id) {
  inMemory.delete(id);
  await request("readwrite", (store) => store.delete(id)).catch(() => {});
}

export async function entries() {
  const stored = await request("readonly", (store) => store.getAll()).catch(() => []);
  const lasting = stored.filter(({ id }) => !inMemory.has(id)).map(fromStore);
  const own = [...lasting, ...inMemory.values()].filter((entry) => entry.user === user);
  return own.map(completed).sort((a, b) => a.at - b.at);
}

const KIND_BY_ADDRESS = {
  notices: "notice",
  appraisals: "appraisal",
  production: "production",
  evidence: "evidence",
  events: "event",
  findings: "finding",
  sign: "signature",
};

const NOT_TYPED = /csrf|once|seen|shown|as_typed|drawn|position|taken_at/;

// An entry of format 1 has only its address and its fields.
function completed(entry) {
  if (entry.kind) return entry;
  const steps = entry.url.split("/");
  const typed = entry.fields.filter(([name, value]) => value && !NOT_TYPED.test(name));
  const ticked = typed.filter(([name]) => name === "units").map(([, id]) => id);
  const units = steps[1] === "units" ? [steps[2]] : ticked;
  return {
    ...entry,
    kind: steps.map((step) => KIND_BY_ADDRESS[step]).find(Boolean),
    units,
    lines: typed.map(([name, value]) => `${name.replaceAll("_", " ")}: ${value.name ?? value}`),
    revision: 0,
  };
}

export function recall(name, otherwise) {
  return JSON.parse(localStorage.getItem(name)) ?? otherwise;
}

export function remember(name, value) {
  try {
    localStorage.setItem(name, JSON.stringify(value));
  } catch {
    // Nothing that is remembered here is the only copy.
  }
}

// Sent entries are numbered, so that a copy of a page can say which of them it already holds.
export const sentLog = () => recall("sent", []);
export const lastSent = () => sentLog().at(-1)?.number ?? 0;

export function logSent(entry, answer) {
  const { id, revision, kind, units, line, url, title, about, lines, facts, newPart, at } = entry;
  if (sentLog().some((sent) => sent.id === id)) return;
  const logged = { id, revision, kind, units, line, url, title, about, lines, facts, newPart, at };
  const sent = { ...logged, answer, number: lastSent() + 1 };
  remember("sent", [...sentLog(), sent].slice(-MOST_LOGGED));
}

let heldByPage = isKeptCopy ? Number(document.documentElement.dataset.holds ?? 0) : lastSent();

export const sentSincePage = () => sentLog().filter((sent) => sent.number > heldByPage);

export function notePageIsFresh() {
  heldByPage = lastSent();
}

export const keptUnits = () => recall("kept", {});

// Unsent entries are left for their owner.
export async function clearPages() {
  localStorage.clear();
  await globalThis.caches?.delete(PAGES);
}

// Without this a browser that is short of space may delete the only copy of an entry.
export async function askToPersist() {
  const isGranted = await navigator.storage?.persist?.().catch(() => false);
  remember("may be evicted", !isGranted);
  announce();
}

export function announce() {
  document.dispatchEvent(new Event("windrow:changed"));
}
