// Choosing a field's boundary. The list holds the same shapes as the map, and is what is sent.

import { element } from "../elements.js";
import { ask } from "../network.js";
import { L, STYLES, asText, fit, makeMap, ownPosition } from "./base.js";

const OFFERED = { color: "#525c55", weight: 1, fillColor: "#fff", fillOpacity: 0.3 };
const AROUND_THE_COUNTY = 1;

const { map, data, home } = makeMap();
const list = document.querySelector("[data-outlines]");
const status = document.querySelector("[data-outlines-status]");
const search = document.querySelector("[data-outline-search]");
const chosen = new Map(data.chosen.map((outline) => [outline.id, outline]));
const shapes = L.featureGroup().addTo(map);
let latest = 0;

function row(outline) {
  const box = element("input", {
    type: "checkbox",
    name: "outlines",
    value: outline.id,
    className: "form-check-input",
  });
  const layer = L.geoJSON(outline.geometry).bindTooltip(asText(outline.name)).addTo(shapes);

  function choose(isChosen) {
    box.checked = isChosen;
    if (isChosen) chosen.set(outline.id, outline);
    else chosen.delete(outline.id);
    layer.setStyle(isChosen ? STYLES.part : OFFERED);
    const acres = [...chosen.values()].reduce((sum, each) => sum + Number(each.acres), 0);
    const total = chosen.size ? `Chosen: ${acres.toFixed(2)} acres.` : "None is chosen.";
    document.querySelector("[data-chosen]").textContent = total;
  }

  choose(chosen.has(outline.id));
  layer.on("click", () => choose(!box.checked));
  box.addEventListener("change", () => choose(box.checked));
  box.addEventListener("focus", () => layer.openTooltip());
  box.addEventListener("blur", () => layer.closeTooltip());
  const source = element("span", { className: "aside" }, outline.source);
  return element("label", { className: "answer" }, box, asText(outline.name), source);
}

function show(outlines) {
  shapes.clearLayers();
  const others = outlines.filter(({ id }) => !chosen.has(id));
  list.replaceChildren(...[...chosen.values(), ...others].map(row));
}

function statusOf(answer) {
  if (!answer) return "The shapes could not be fetched. This needs a signal.";
  if (answer.more) return "These are the shapes nearest the middle. Move the map, or search, for others.";
  if (!answer.outlines.length) return "No imported shape was found here.";
  return "";
}

// Returns whether any shapes came. An answer that a later request has overtaken is dropped.
async function load(view, words = "") {
  latest += 1;
  const asked = latest;
  const query = new URLSearchParams({ view: view.toBBoxString(), q: words });
  const { json } = await ask(`${list.dataset.outlines}?${query}`, { patience: 30_000 });
  if (asked !== latest) return false;
  status.textContent = statusOf(json);
  if (json) show(json.outlines);
  return Boolean(json?.outlines.length);
}

let isFitting = false;

async function find(view, words) {
  if (!(await load(view, words))) return;
  isFitting = true;
  fit(map, [shapes]);
  isFitting = false;
}

ownPosition(map);
show([]);
if (chosen.size) fit(map, [shapes]);
map.on("moveend", () => {
  if (!isFitting) load(map.getBounds());
});
search.addEventListener("submit", (event) => {
  event.preventDefault();
  find(home.pad(AROUND_THE_COUNTY), search.elements.q.value);
});
if (chosen.size || data.areas.length) load(map.getBounds());
else find(home);
