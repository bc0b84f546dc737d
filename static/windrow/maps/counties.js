// Open claims by county. The map only ticks the boxes of the list beside it.

import { plural } from "../elements.js";
import { ask } from "../network.js";
import { L, asText, fit, makeMap } from "./base.js";

const QUIET = { color: "#b9b5a7", weight: 1, fillColor: "#fff", fillOpacity: 0.6 };
const BORDER = { color: "#8a9189", weight: 1, fillColor: "#f6f4ee", fillOpacity: 0.7 };
const SELECTION = { color: "#1b211d", weight: 2, dashArray: "5 5", interactive: false };
const PICKED_DOT = { radius: 10, color: "#1b211d" };
const PLAIN_DOT = { radius: 7, color: "#fff" };
// From this zoom on, each claim has a dot of its own.
const CLOSE = 8;

const { map } = makeMap();
const form = document.querySelector("[data-picks]");
const selecting = document.querySelector("[data-select-area]");
const colourOf = (tone) => getComputedStyle(document.documentElement).getPropertyValue(`--${tone}`).trim();
const counties = [];
const dots = L.layerGroup();
const badges = L.layerGroup();
let firstCorner;
let outline;

function tick(boxes, isPicked = !boxes.every((box) => box.checked)) {
  for (const box of boxes) box.checked = isPicked;
  showPicked();
}

function showPicked() {
  const count = new Set([...form.querySelectorAll("[name=pick]:checked")].map((box) => box.value)).size;
  form.querySelector("[data-assign]").textContent = count ? `Assign ${plural(count, "unit")}` : "Assign";
  for (const { all, boxes, layer, places } of counties) {
    const picked = boxes.filter((box) => box.checked).length;
    all.checked = picked > 0 && picked === boxes.length;
    all.indeterminate = picked > 0 && !all.checked;
    layer?.setStyle({ weight: picked ? 5 : 1.5 });
    for (const { box, dot } of places) dot.setStyle(box.checked ? PICKED_DOT : PLAIN_DOT);
  }
}

const isSelecting = () => selecting.getAttribute("aria-pressed") === "true";

// While an area is being selected, a tap marks its corner instead.
function tickUnlessSelecting(boxes) {
  if (!isSelecting()) tick(boxes);
}

function draw(county, row, geometry) {
  const colour = colourOf(row.dataset.tone);
  const pickAll = () => tickUnlessSelecting(county.boxes);
  county.layer = L.geoJSON(geometry, { style: { color: colour, fillColor: colour, fillOpacity: 0.3 } });
  county.layer.bindTooltip(asText(row.dataset.name)).on("click", pickAll).addTo(map);
  const middle = county.layer.getBounds().getCenter();
  const className = `map-count tone-${row.dataset.tone}`;
  const icon = L.divIcon({ html: asText(row.dataset.total), className, iconSize: [28, 28] });
  L.marker(middle, { icon, keyboard: false }).bindTooltip(asText(row.dataset.name)).on("click", pickAll).addTo(badges);
  county.places = county.boxes.map((box) => {
    const at = box.dataset.at ? L.latLng(box.dataset.at.split(",").map(Number)) : middle;
    const dot = L.circleMarker(at, { weight: 2, fillColor: colourOf(box.dataset.tone), fillOpacity: 1 });
    dot.bindTooltip(asText(box.closest("label").textContent)).on("click", () => tickUnlessSelecting([box]));
    if (box.dataset.at) dot.addTo(dots);
    return { box, at, dot };
  });
}

function setSelecting(isOn) {
  selecting.setAttribute("aria-pressed", isOn);
  selecting.textContent = isOn ? "Tap two opposite corners" : "Select an area";
  firstCorner = undefined;
}

function corner({ latlng }) {
  if (!isSelecting()) return;
  outline?.remove();
  outline = L.rectangle([firstCorner ?? latlng, latlng], SELECTION).addTo(map);
  if (!firstCorner) {
    firstCorner = latlng;
    return;
  }
  const within = counties.flatMap(({ places }) => places).filter(({ at }) => outline.getBounds().contains(at));
  tick(within.map(({ box }) => box), true);
  setSelecting(false);
}

function stretchSelection({ latlng }) {
  if (firstCorner) outline.setBounds([firstCorner, latlng]);
}

function showByZoom() {
  if (map.getZoom() >= CLOSE) {
    badges.remove();
    dots.addTo(map);
  } else {
    dots.remove();
    badges.addTo(map);
  }
}

const rows = [...form.querySelectorAll("[data-county]")];
for (const row of rows) {
  const county = { all: row.querySelector("[data-all]"), boxes: [...row.querySelectorAll("[name=pick]")], places: [] };
  county.all.addEventListener("input", () => tick(county.boxes, county.all.checked));
  counties.push(county);
}
form.addEventListener("change", showPicked);
selecting.addEventListener("click", () => setSelecting(!isSelecting()));
map.on({ click: corner, zoomend: showByZoom, mousemove: stretchSelection });

const { json } = await ask(form.dataset.picks, { patience: 60_000 });
if (json) {
  L.geoJSON(json.states, { style: BORDER, interactive: false }).addTo(map);
  L.geoJSON(Object.values(json.counties), { style: QUIET, interactive: false }).addTo(map);
  rows.forEach((row, place) => {
    const geometry = json.counties[row.dataset.county];
    if (geometry) draw(counties[place], row, geometry);
  });
  fit(map, counties.map(({ layer }) => layer).filter(Boolean));
  showByZoom();
}
showPicked();
