// A unit's fields, and where each lies from the person who holds the phone.

import { entries } from "../device.js";
import { L, STYLES, asText, fit, makeMap, ownPosition } from "./base.js";
import { readPoints, wayInWords } from "./ground.js";

const { map, areas } = makeMap();

ownPosition(map, (fix) => {
  for (const way of document.querySelectorAll("[data-way-to]")) {
    way.textContent = `Its middle is ${wayInWords(fix, way.dataset.wayTo.split(",").map(Number))} of you.`;
  }
});

for (const button of document.querySelectorAll("[data-show]")) {
  button.addEventListener("click", () => {
    fit(map, areas.filter(({ line }) => String(line) === button.dataset.show).map(({ layer }) => layer));
    map.getContainer().scrollIntoView({ block: "nearest" });
  });
}

const unit = document.querySelector("[data-holds-waiting]").dataset.units;
const waiting = (await entries()).filter(({ kind, units }) => kind === "measurement" && units.includes(unit));
const outlines = waiting
  .map(({ fields }) => readPoints(Object.fromEntries(fields).outline))
  .filter((points) => points.length);
const label = { permanent: true, direction: "bottom", className: "map-label" };
const layers = outlines.map((points) =>
  L.polygon(points, STYLES.waiting).bindTooltip(asText("Waiting to be sent"), label).addTo(map),
);
fit(map, [...areas.map(({ layer }) => layer), ...layers]);
