// Keeps an adjuster's units on the device, and only for the person who is signed in.

import { PAGES, clearPages, keptUnits, user } from "./device.js";

const CHECK_EVERY = 5 * 60_000;

export async function keepPages() {
  if (!user) return;
  if (localStorage.getItem("user") !== user) {
    await clearPages();
    localStorage.setItem("user", user);
  }
  if (!navigator.serviceWorker || document.body.dataset.role === "administrator") return;
  const isFirstPage = ["/", "/device/"].includes(location.pathname);
  const isDue = Date.now() - Number(localStorage.getItem("checked")) > CHECK_EVERY;
  if (navigator.onLine && (isDue || isFirstPage)) fetchUnits().catch(() => {});
}

async function fetchUnits() {
  await navigator.serviceWorker.register("/service-worker.js");
  await navigator.serviceWorker.ready;
  const answer = await (await fetch("/device/pages/")).json();
  const cache = await caches.open(PAGES);
  const before = keptUnits();
  const wanted = new Set(["/", "/device/", ...answer.units.flatMap((unit) => unit.pages)]);
  for (const page of await cache.keys()) {
    if (!wanted.has(new URL(page.url).pathname)) await cache.delete(page);
  }
  const kept = Object.fromEntries(Object.entries(before).filter(([page]) => wanted.has(page)));
  await Promise.all([fetchPage(cache, "/"), fetchPage(cache, "/device/")]);
  for (const unit of answer.units) {
    if (before[unit.pages[0]]?.changed !== unit.changed) {
      await Promise.all(unit.pages.map((page) => fetchPage(cache, page)));
    }
    if (localStorage.getItem("user") !== user) return clearPages();
    kept[unit.pages[0]] = { name: unit.name, changed: unit.changed };
    localStorage.setItem("kept", JSON.stringify(kept));
  }
  localStorage.setItem("kept", JSON.stringify(kept));
  localStorage.setItem("checked", Date.now());
  document.dispatchEvent(new Event("windrow:kept"));
}

async function fetchPage(cache, page) {
  const response = await fetch(page, { headers: { "X-Windrow-Keep": "1" } });
  if (!response.ok || response.redirected) throw new Error(`${page} could not be kept`);
  await cache.put(page, response);
}
