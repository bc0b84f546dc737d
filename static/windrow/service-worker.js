// Serves what kept-pages.js has stored. The server gets a moment to answer, and no more.

const ASSETS = "windrow-assets";
const PAGES = "windrow-pages";
const STARTING_VALUES = ["unit", "kind", "line", "inspection", "method", "evidence", "buyer", "cause", "occurred_on"];
const WAIT_FOR_A_KEPT_PAGE = 600;
const WAIT_FOR_ANY_OTHER = 15_000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (pathname.startsWith("/static/")) event.respondWith(asset(request, pathname));
  else if (request.mode === "navigate" && pathname.endsWith("/")) event.respondWith(page(request));
});

function orElse(fromNetwork, kept, patience) {
  const tooSlow = new Promise((resolve) => setTimeout(() => resolve(kept), patience));
  return Promise.race([fromNetwork.catch(() => kept), tooSlow]);
}

// A release's files never change, except on a developer's machine.
async function asset(request, pathname) {
  const kept = await caches.match(pathname, { cacheName: ASSETS, ignoreVary: true });
  if (!kept) return fetch(request);
  const isBeingEdited = kept.headers.get("Cache-Control")?.includes("max-age=0");
  if (isBeingEdited) return orElse(fetch(request), kept, WAIT_FOR_A_KEPT_PAGE);
  return kept;
}

async function page(request) {
  const { pathname, searchParams } = new URL(request.url);
  const names = [...searchParams.keys()];
  if (names.every((name) => STARTING_VALUES.includes(name))) {
    const kept = await keptPage(pathname);
    if (kept) return orElse(wholeAndSound(request), kept, WAIT_FOR_A_KEPT_PAGE);
  }
  const standIn = await keptPage("/device/");
  if (!standIn) return fetch(request);
  // A list's filters and exports may rightly take longer.
  const mayBeLong = names.some((name) => name !== "q" && !STARTING_VALUES.includes(name));
  if (mayBeLong) return fetch(request).catch(() => standIn);
  return orElse(fetch(request), standIn, WAIT_FOR_ANY_OTHER);
}

// A link can stall after the headers, and an error page is worth less than a kept one.
async function wholeAndSound(request) {
  const response = await fetch(request);
  if (response.status === 429 || response.status >= 500) throw new Error("The server is in trouble");
  await response.clone().arrayBuffer();
  return response;
}

async function keptPage(pathname) {
  const kept = await caches.match(pathname, { cacheName: PAGES, ignoreVary: true });
  if (!kept) return undefined;
  const marked = (await kept.text()).replace("<html ", "<html data-kept ");
  return new Response(marked, { headers: kept.headers });
}
