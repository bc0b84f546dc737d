// What all the maps share. The page's `map-data` says what to draw.

import { element } from "../elements.js";
import { watchPosition } from "../position.js";
import { distanceInWords } from "./ground.js";

export const { L } = globalThis;

const CLOSEST_ZOOM = 21;
const CONTIGUOUS_STATES = [-125, 24, -66, 50];
const OWN_DOT = { radius: 7, color: "#fff", weight: 2, fillColor: "#1c4d75", fillOpacity: 1, interactive: false };

export const STYLES = {
  field: { color: "#1f6343", weight: 3, fillColor: "#9cc79f", fillOpacity: 0.25 },
  whole: { color: "#1b211d", weight: 2, dashArray: "6 5", fill: false },
  part: { color: "#734a00", weight: 2, fillColor: "#e7c46a", fillOpacity: 0.55 },
  waiting: { color: "#734a00", weight: 2, dashArray: "3 5", fillColor: "#e7c46a", fillOpacity: 0.3 },
  drawn: { color: "#9c2218", weight: 3, fillColor: "#9c2218", fillOpacity: 0.15 },
};

// Leaflet takes a string as markup, and names are users' text.
export const asText = (words) => element("span", {}, words);

export function makeMap() {
  const data = JSON.parse(document.querySelector("#map-data").textContent);
  const options = { attributionControl: false, maxZoom: CLOSEST_ZOOM, zoomSnap: 0.25, zoomAnimation: false };
  const map = L.map(document.querySelector("[data-map]"), options);
  if (data.tiles) {
    L.tileLayer(data.tiles.address, { maxZoom: CLOSEST_ZOOM, maxNativeZoom: data.tiles.zoom }).addTo(map);
  }
  L.control.scale({ metric: false }).addTo(map);
  const [west, south, east, north] = data.home ?? CONTIGUOUS_STATES;
  const home = L.latLngBounds([south, west], [north, east]);
  map.fitBounds(home, { animate: false });
  const areas = (data.areas ?? []).map((area) => ({ ...area, layer: drawArea(map, area) }));
  for (const pin of data.pins ?? []) drawPin(map, pin);
  fit(map, areas.map(({ layer }) => layer));
  return { map, data, areas, home };
}

function drawArea(map, { geometry, style, name }) {
  const layer = L.geoJSON(geometry, { style: STYLES[style], interactive: false }).addTo(map);
  const direction = style === "field" ? "center" : "bottom";
  if (style !== "whole") layer.bindTooltip(asText(name), { permanent: true, direction, className: "map-label" });
  return layer;
}

function drawPin(map, { at, name, is_sample: isSample }) {
  const fillColor = isSample ? "#1b211d" : "#fff";
  const style = { radius: 5, color: "#1b211d", weight: 2, fillColor, fillOpacity: 1 };
  L.circleMarker(at, style).bindTooltip(asText(name)).addTo(map);
}

export function fit(map, layers) {
  if (!layers.length) return;
  map.fitBounds(L.featureGroup(layers).getBounds(), { padding: [24, 24], maxZoom: 19, animate: false });
}

// The device's own position, with the circle within which it lies. Nothing is asked until `start`.
export function ownPosition(map, onFix) {
  const words = document.querySelector("[data-accuracy]");
  const circle = L.circle([0, 0], { radius: 0, color: "#1c4d75", weight: 1, interactive: false });
  const dot = L.circleMarker([0, 0], OWN_DOT);
  const own = { fix: undefined, start, stop: undefined };
  let shouldCentre = false;

  function start({ centre = false } = {}) {
    shouldCentre = centre;
    if (own.fix) return show(own.fix);
    words.textContent = "Waiting for the GPS…";
    own.stop?.();
    own.stop = watchPosition(show, (trouble) => {
      own.fix = undefined;
      words.textContent = trouble;
    });
  }

  function show(fix) {
    own.fix = fix;
    const [latitude, longitude, accuracy] = fix;
    circle.setLatLng([latitude, longitude]).setRadius(accuracy).addTo(map);
    dot.setLatLng([latitude, longitude]).addTo(map);
    words.textContent = `Your position is good to ${distanceInWords(accuracy)}.`;
    if (shouldCentre) map.setView([latitude, longitude], Math.max(map.getZoom(), 16), { animate: false });
    shouldCentre = false;
    onFix?.(fix);
  }

  document.querySelector("[data-locate]").addEventListener("click", () => start({ centre: true }));
  return own;
}
