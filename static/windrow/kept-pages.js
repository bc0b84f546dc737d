// Keeps an adjuster's units on the device, and only for the person who is signed in.
// A unit's pages come in one bundle, so that they are all of the same moment.

import {
  ASSETS,
  PAGES,
  announce,
  askToPersist,
  clearPages,
  isKeptCopy,
  keptUnits,
  lastSent,
  recall,
  remember,
  sentLog,
  sentSincePage,
  user,
} from "./device.js";
import { ask, parsed } from "./network.js";
import { state } from "./sending.js";

const CHECK_EVERY = 5 * 60_000;
const PATIENCE = 30_000;
const ALWAYS_CHECKED = ["/", "/device/", "/device/units/"];
const SECURITY_HEADERS = ["content-security-policy", "x-frame-options", "x-content-type-options", "referrer-policy"];

const contentAtLoad = contentOf(document);
const wasJustReloaded = sessionStorage.getItem("reloaded") === location.pathname;
sessionStorage.removeItem("reloaded");

let isTouched = false;
let isChecked = false;
let isRunning = false;

function noteTouch() {
  isTouched = true;
}

for (const type of ["pointerdown", "keydown", "input", "wheel"]) {
  addEventListener(type, noteTouch, { once: true, passive: true });
}

// A form's starting values are in its hidden fields, not in its text.
function contentOf(page) {
  const hidden = [...page.querySelectorAll("main :is([name=started], [name=shown])")];
  return [page.querySelector("main").textContent, ...hidden.map((field) => field.defaultValue)].join();
}

const isStillTheirs = () => localStorage.getItem("user") === user;

// Back can bring a page out of the browser's memory after its user has signed out.
export function leaveIfSignedOut() {
  if (isStillTheirs()) return;
  document.body.replaceChildren();
  location.reload();
}

// Before anything kept is read: it may be another person's, or of a sign-in that has ended.
export async function claimDevice() {
  if (!user) {
    if ("signedOut" in document.body.dataset) await clearPages();
  } else if (!isStillTheirs()) {
    await clearPages();
    localStorage.setItem("user", user);
  }
}

export async function keepPages() {
  if (!navigator.serviceWorker || document.body.dataset.role === "administrator" || isRunning) return;
  const isWanted = !isChecked && (isKeptCopy || ALWAYS_CHECKED.includes(location.pathname));
  const isDue = Date.now() - recall("checked", 0) > CHECK_EVERY || lastSent() > recall("checked after", 0);
  if (!isWanted && !isDue) return;
  isRunning = true;
  try {
    await fetchAll();
    isChecked = true;
  } catch {
    // What is kept stays as it was, and the next try goes on from here.
  } finally {
    isRunning = false;
    announce();
  }
}

async function fetchJson(url) {
  const response = await ask(url, { patience: PATIENCE });
  if (response.status === 401) {
    state.needsSignIn = true;
    if (isStillTheirs()) await clearPages();
    if (isKeptCopy) showNewer();
  }
  // One unit that was reassigned, or whose pages fail, must not keep the others off the phone.
  const isOfThisOne = [403, 404, 500].includes(response.status);
  if (!response.json && !isOfThisOne) throw new Error(`${url} did not answer`);
  return response;
}

// The unit that is on the screen comes first, since the link may not last.
async function fetchAll() {
  if (!(await navigator.serviceWorker.register("/service-worker.js"))) return;
  await navigator.serviceWorker.ready;
  const holds = lastSent();
  const listing = (await fetchJson("/device/pages/")).json;
  localStorage.setItem("user", user);
  const isHere = (unit) => (keptUnits()[unit.pages[0]]?.pages ?? unit.pages).includes(location.pathname);
  const fetchUnits = async (units) => {
    for (const unit of units) {
      const isShown = isKeptCopy && isHere(unit) && !isChecked;
      await fetchUnit(unit, listing, { isShown });
    }
  };
  await fetchUnits(listing.units.filter(isHere));
  const common = await fetchBundle(listing.bundle);
  await fetchUnits(listing.units.filter((unit) => !isHere(unit)));
  await dropTheRest(listing, common);
  remember("checked", Date.now());
  remember("checked after", holds);
  if (listing.units.length) askToPersist();
}

async function fetchUnit(unit, listing, { isShown }) {
  const address = unit.pages[0];
  const before = keptUnits()[address];
  const version = [listing.release, listing.today, unit.changed].join(" ");
  const sentSince = sentLog().filter((sent) => sent.number > (before?.holds ?? 0));
  const hasNews = sentSince.some((sent) => sent.units.includes(String(unit.id)));
  if (before?.version === version && !hasNews && !isShown) return;
  const kept = await fetchBundle(unit.bundle);
  if (kept) remember("kept", { ...keptUnits(), [address]: { ...kept, name: unit.name, version } });
  announce();
}

// Its scripts and styles are stored first, so that a page is never kept without them.
async function fetchBundle(url) {
  const at = Date.now();
  const holds = lastSent();
  const { json, headers } = await fetchJson(url);
  if (!json) return undefined;
  const assets = await caches.open(ASSETS);
  for (const file of json.files) {
    if (!(await assets.match(file, { ignoreVary: true }))) await assets.add(file);
  }
  if (!isStillTheirs()) throw new Error("Its user has signed out");
  const cache = await caches.open(PAGES);
  const securityHeaders = [...headers].filter(([name]) => SECURITY_HEADERS.includes(name));
  const keptHeaders = [["Content-Type", "text/html; charset=utf-8"], ...securityHeaders];
  for (const [path, html] of Object.entries(json.pages)) {
    const marked = html.replace("<html ", `<html data-kept-at="${at}" data-holds="${holds}" `);
    await cache.put(path, new Response(marked, { headers: keptHeaders }));
  }
  compareWithShown(json.pages[location.pathname]);
  return { at, holds, pages: Object.keys(json.pages), files: json.files };
}

// An earlier release's files go only now, when no kept page names them.
async function dropTheRest(listing, common) {
  const carried = listing.units.map((unit) => unit.pages[0]);
  const kept = Object.entries(keptUnits()).filter(([address]) => carried.includes(address));
  remember("kept", Object.fromEntries(kept));
  const bundles = [common, ...kept.map(([, unit]) => unit)];
  if (!bundles.every((bundle) => bundle?.pages)) return;
  const wanted = new Set(bundles.flatMap(({ pages, files }) => [...pages, ...files]));
  for (const name of [PAGES, ASSETS]) {
    const cache = await caches.open(name);
    for (const request of await cache.keys()) {
      if (!wanted.has(new URL(request.url).pathname)) await cache.delete(request);
    }
  }
}

function compareWithShown(html) {
  if (!html) return;
  const lacksEntries = document.querySelector("[data-holds-waiting] .on-device") && sentSincePage().length;
  const differs = isKeptCopy && contentOf(parsed(html)) !== contentAtLoad;
  if (lacksEntries || (differs && !location.search)) showNewer();
  else if (isKeptCopy && !differs) document.documentElement.dataset.keptAt = Date.now();
}

// A page that is being read or filled in is never taken away.
function showNewer() {
  if (!isTouched && !wasJustReloaded) {
    reload();
  } else if (!document.querySelector("form[data-offline]")) {
    const offer = document.querySelector("[data-newer]");
    offer.hidden = false;
    offer.querySelector("button").onclick = reload;
  }
}

function reload() {
  sessionStorage.setItem("reloaded", location.pathname);
  location.reload();
}
