// Marking the corners of an area, or walking round it. The form's own list of points is the record.

import { recall, remember } from "../device.js";
import { plural } from "../elements.js";
import { rounded } from "../position.js";
import { L, STYLES, fit, makeMap, ownPosition } from "./base.js";
import { acresWithin, crossesItself, distanceInWords, metresBetween, readPoints } from "./ground.js";

// In metres. A worse fix is not used, and a shorter step is the GPS's own wandering.
const WORST_ACCURACY = 25;
const SHORTEST_STEP = 4;
const FAR_FROM_THE_START = 50;
// With more points than this it is a track, and no longer a few corners.
const MOST_CORNERS = 50;
// A walk takes a quarter of an hour, and must outlast a reload.
const DRAFT = `outline at ${location.pathname}`;

let stop = start();
document.addEventListener("windrow:replaced", () => {
  stop();
  stop = start();
});

function start() {
  const form = document.querySelector("form[data-offline]");
  const field = form.querySelector("[data-outline]");
  const button = (name) => form.querySelector(`[data-${name}]`);
  const { map } = makeMap();
  const drawn = L.featureGroup().addTo(map);
  const own = ownPosition(map, onFix);
  let isWalking = false;
  let wantsACorner = false;
  let screenLock;

  const points = () => readPoints(field.value);

  function change(changed) {
    field.value = changed.map((point) => point.join(", ")).join("\n");
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function mark({ lat, lng }) {
    if (!isWalking) change([...points(), [rounded(lat, 7), rounded(lng, 7)]]);
  }

  function onFix(fix) {
    if (!isWalking && !wantsACorner) return;
    if (fix[2] > WORST_ACCURACY) {
      button("accuracy").textContent += " That is too rough, so it is not being used.";
      return;
    }
    const last = points().at(-1);
    wantsACorner = false;
    if (!last || metresBetween(last, fix) >= SHORTEST_STEP) change([...points(), fix]);
    map.panInside(fix.slice(0, 2), { padding: [40, 40], animate: false });
  }

  async function walk(isWanted) {
    isWalking = isWanted;
    button("walk").textContent = isWalking ? "Stop walking" : "Walk round it";
    button("unfinished").hidden = true;
    if (isWalking) own.start({ centre: true });
    // A dark screen gets no fixes.
    screenLock?.release();
    screenLock = isWalking ? await navigator.wakeLock?.request("screen").catch(() => {}) : undefined;
  }

  function show() {
    const all = points();
    const corners = all.map((point) => point.slice(0, 2));
    drawn.clearLayers();
    if (all.length) L.polygon(corners, { ...STYLES.drawn, interactive: false }).addTo(drawn);
    const dotted = all.length <= MOST_CORNERS ? corners : corners.slice(0, 1);
    for (const corner of dotted) {
      L.circleMarker(corner, { ...STYLES.drawn, radius: 4, fillOpacity: 1, interactive: false }).addTo(drawn);
    }
    const count = plural(all.length, "point");
    if (all.length >= 3) {
      const acres = `${acresWithin(all).toFixed(2)} acres`;
      field.dataset.typed = `about ${acres}, from ${count}`;
      button("area").textContent = `About ${acres}. ${warning(all)}`;
    } else {
      field.dataset.typed = "";
      button("area").textContent = `${count} so far. It needs 3 or more.`;
    }
    field.toggleAttribute("data-expected", !form.elements.from_boundary.checked);
    button("undo").disabled = !all.length;
    button("clear").disabled = !all.length;
  }

  map.on("click", ({ latlng }) => mark(latlng));
  button("cross").addEventListener("click", () => mark(map.getCenter()));
  button("walk").addEventListener("click", () => walk(!isWalking));
  button("here").addEventListener("click", () => {
    wantsACorner = true;
    own.start({ centre: !points().length });
  });
  button("undo").addEventListener("click", () => change(points().slice(0, -1)));
  button("clear").addEventListener("click", () => {
    if (points().length < 10 || confirm("Clear the whole outline?")) change([]);
  });
  field.addEventListener("input", () => remember(DRAFT, field.value));
  form.addEventListener("input", show);
  form.addEventListener("submit", () => walk(false));
  form.addEventListener("windrow:saved", () => localStorage.removeItem(DRAFT));
  // The browser lets go of the screen's lock whenever the page is hidden.
  document.addEventListener("visibilitychange", () => {
    if (isWalking && !document.hidden) walk(true);
  });

  function showAll() {
    show();
    if (points().length) fit(map, [drawn]);
  }

  form.addEventListener("windrow:restored", showAll);
  const isNew = !form.matches("[data-refusal]") && !location.hash;
  if (isNew && recall(DRAFT, "")) {
    field.value = recall(DRAFT);
    button("unfinished").hidden = false;
  }
  showAll();
  return () => own.stop?.();
}

function warning(points) {
  if (points.length <= MOST_CORNERS && crossesItself(points)) {
    return "The outline crosses itself: take the corners in order.";
  }
  // Only a fix from the GPS has a third number, its accuracy.
  const isWalked = points.at(-1).length > 2;
  const gap = metresBetween(points[0], points.at(-1));
  if (isWalked && gap > FAR_FROM_THE_START) return `A straight line of ${distanceInWords(gap)} closes it.`;
  return "";
}
