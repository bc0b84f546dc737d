// The network comes first. What is kept on the device is used only when it does not answer.

const ASSETS = "windrow-assets";
const PAGES = "windrow-pages";
const STARTING_VALUES = ["unit", "kind", "inspection", "method", "evidence", "buyer"];
const PATIENCE = 6000;
const SCRIPTS = ["main", "device", "forms", "kept-pages", "keys", "outbox", "outbox-page", "signature"];
const NEEDED = [
  "css/bootstrap.min.css",
  "fonts/SourceSansPro-Regular.ttf",
  "fonts/SourceSansPro-Semibold.ttf",
  ...["frame.css", "parts.css", "icon.svg", "icon-192.png", "manifest.json"].map((name) => `windrow/${name}`),
  ...SCRIPTS.map((name) => `windrow/${name}.js`),
].map((path) => `/static/${path}`);

addEventListener("install", (event) => {
  event.waitUntil(caches.open(ASSETS).then((cache) => cache.addAll(NEEDED)).then(() => skipWaiting()));
});

addEventListener("activate", (event) => event.waitUntil(clients.claim()));

addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET") return;
  if (NEEDED.includes(pathname)) event.respondWith(asset(request, pathname));
  else if (request.mode === "navigate" && pathname.endsWith("/")) event.respondWith(page(request));
});

function orElse(fromNetwork, kept) {
  const tooSlow = new Promise((resolve) => setTimeout(() => resolve(kept), PATIENCE));
  return Promise.race([fromNetwork.catch(() => kept), tooSlow]);
}

async function asset(request, pathname) {
  const cache = await caches.open(ASSETS);
  const fresh = fetch(request).then((response) => {
    if (response.ok) cache.put(pathname, response.clone());
    return response;
  });
  const kept = await cache.match(pathname, { ignoreVary: true });
  return kept ? orElse(fresh, kept) : fresh;
}

async function page(request) {
  const { pathname, searchParams } = new URL(request.url);
  const fresh = fetch(request);
  const isSamePage = [...searchParams.keys()].every((name) => STARTING_VALUES.includes(name));
  const kept = isSamePage && (await keptPage(pathname));
  if (kept) return orElse(fresh, kept);
  return fresh.catch(async () => (await keptPage("/device/")) ?? Response.error());
}

async function keptPage(pathname) {
  const kept = await caches.match(pathname, { cacheName: PAGES, ignoreVary: true });
  if (!kept) return undefined;
  const marked = (await kept.text()).replace("<html ", "<html data-kept ");
  return new Response(marked, { headers: kept.headers });
}
