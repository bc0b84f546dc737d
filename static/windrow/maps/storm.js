// A storm's reports and warnings, and the units that stood near them.

import { L, asText, fit, makeMap } from "./base.js";

const COUNTY = { color: "#8a9189", weight: 1, fillColor: "#fff", fillOpacity: 0.5 };
const WARNING = { color: "#9c2218", weight: 2, dashArray: "6 5", fillOpacity: 0.06 };
// The marks of the badges, so that colour is never the only sign.
const MARKS = { warn: "▲", busy: "●", good: "✓" };
const CLOSEST_AT_FIRST = 11;

const { map, data } = makeMap();

function mark(at, letter, name, className) {
  const icon = L.divIcon({ html: asText(letter), className, iconSize: [22, 22] });
  return L.marker(at, { icon, keyboard: false }).bindTooltip(asText(name)).addTo(map);
}

function drawRecord({ at, letter, geometry, name }) {
  if (at) return mark(at, letter, name, "map-report");
  return L.geoJSON(geometry, { style: WARNING }).bindTooltip(asText(name), { sticky: true }).addTo(map);
}

const counties = data.counties.map(({ geometry, name }) =>
  L.geoJSON(geometry, { style: COUNTY }).bindTooltip(asText(name), { sticky: true }).addTo(map),
);
const records = data.records.map(drawRecord);
data.units.forEach(({ at, tone, name }) => mark(at, MARKS[tone], name, `map-count tone-${tone}`));

fit(map, counties.length ? counties : records);
map.setZoom(Math.min(map.getZoom(), CLOSEST_AT_FIRST));
