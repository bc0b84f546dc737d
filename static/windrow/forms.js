// What forms do as they are filled in. All but the previews and suggestions work with no signal.

import { isKeptCopy } from "./device.js";
import { prepareSamples } from "./samples.js";
import { prepareSignature } from "./signature.js";

export function prepareForms() {
  for (const form of document.querySelectorAll("main form")) {
    startFromAddress(form);
    showRelevantFields(form);
    form.addEventListener("change", () => showRelevantFields(form));
    form.addEventListener("windrow:restored", () => showRelevantFields(form));
    prepareSamples(form);
    startAtNow(form);
    preview(form);
    suggest(form);
    stampPhotographs(form);
    moveDownOnEnter(form);
    growTables(form);
    prepareSignature(form);
  }
  holdSubmissionForAnswers();
  const refused = document.querySelector(".is-invalid");
  refused?.scrollIntoView({ block: "center" });
  refused?.focus({ preventScroll: true });
}

// The questions and the submission are two forms, so submitting would drop an unsaved answer.
function holdSubmissionForAnswers() {
  const reminder = document.querySelector("[data-unsaved-answers]");
  if (!reminder) return;
  document.querySelector("[data-answers]").addEventListener("change", ({ target }) => {
    if (target.type !== "radio") return;
    reminder.hidden = false;
    reminder.closest("form").querySelector("button").disabled = true;
  });
}

function showRelevantFields(form) {
  for (const field of form.querySelectorAll("[data-when]")) {
    const [name, values] = field.dataset.when.split(":");
    const isRelevant = values.split(" ").includes(form.elements[name].value);
    field.closest(".fields > *").hidden = !isRelevant && !field.matches(".is-invalid");
  }
  for (const field of form.querySelectorAll("[data-label-by]")) {
    const label = JSON.parse(field.dataset.labels)[form.elements[field.dataset.labelBy].value];
    if (label) field.labels[0].textContent = label;
  }
}

// A kept page was fetched without the address's own choices.
function startFromAddress(form) {
  if (!isKeptCopy || form.matches("[data-refusal]")) return;
  const chosen = new URLSearchParams(location.search);
  for (const box of form.querySelectorAll("[name=units]")) {
    box.checked = chosen.getAll("unit").includes(box.value);
  }
  for (const [name, value] of chosen) {
    if (form.elements[name]) form.elements[name].value = value;
  }
}

// A kept page holds the time at which it was fetched, so the device's clock is used.
// `data-now` names the county's zone. Where it is empty, the time is in the device's own.
function startAtNow(form) {
  if (form.matches("[data-refusal]")) return;
  const zone = form.querySelector("[data-zone]");
  if (!isKeptCopy && !zone) return;
  if (zone) zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  for (const field of form.querySelectorAll("[data-now]")) {
    // Sweden writes a date as an input wants it: 2026-06-02 09:30:00.
    const now = new Date().toLocaleString("sv-SE", { timeZone: field.dataset.now || undefined });
    const length = field.type === "date" ? 10 : 16;
    field.value = now.replace(" ", "T").slice(0, length);
  }
}

function afterAPause(action) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (navigator.onLine) action().catch(() => {});
    }, 250);
  };
}

function preview(form) {
  const place = form.querySelector("[data-preview]");
  if (!place) return;
  let latest = 0;
  const update = afterAPause(async () => {
    const typed = [...new FormData(form)].filter(
      ([name, value]) => typeof value === "string" && !/csrf|remarks|given_by/.test(name),
    );
    latest += 1;
    const asked = latest;
    const response = await fetch(`${place.dataset.preview}?${new URLSearchParams(typed)}`);
    const html = response.ok && !response.redirected ? await response.text() : "";
    if (asked !== latest) return;
    place.innerHTML = html;
    place.classList.remove("is-behind");
  });
  form.addEventListener("input", () => {
    place.classList.add("is-behind"); // with no answer, the last one would pass for this one's
    update();
  });
}

function suggest(form) {
  for (const field of form.querySelectorAll("[data-suggest]")) {
    const list = Object.assign(document.createElement("datalist"), { id: field.getAttribute("list") });
    field.after(list);
    const update = afterAPause(async () => {
      const response = await fetch(`${field.dataset.suggest}?${new URLSearchParams({ q: field.value })}`);
      list.replaceChildren(...(await response.json()).names.map((name) => new Option(name)));
    });
    field.addEventListener("input", update);
  }
}

// The device's position describes only a photograph that was taken just now.
function stampPhotographs(form) {
  const position = form.querySelector("[data-position]");
  if (!position) return;
  form.elements.uploads.addEventListener("change", ({ target: { files } }) => {
    position.value = "";
    if (!files.length) return;
    form.querySelector("[data-taken]").value = Math.floor(files[0].lastModified / 1000);
    if ([...files].some((file) => Date.now() - file.lastModified > 10 * 60_000)) return;
    navigator.geolocation?.getCurrentPosition(
      ({ coords }) => {
        position.value = `${coords.latitude},${coords.longitude}`;
      },
      () => {},
      { enableHighAccuracy: true },
    );
  });
}

function moveDownOnEnter(form) {
  form.querySelector("[data-entry-grid]")?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const below = event.target.closest("tr").nextElementSibling;
    (below?.querySelector("input") ?? form.elements.another).focus();
  });
}

// Typing in a table's last row adds another.
function growTables(form) {
  for (const body of form.querySelectorAll("[data-grows]")) {
    body.addEventListener("input", ({ target }) => {
      if (!body.lastElementChild.contains(target)) return;
      const row = body.lastElementChild.cloneNode(true);
      const place = body.rows.length;
      for (const field of row.querySelectorAll("[name]")) {
        field.name = field.name.replace(/-\d+-(\w+)$/, `-${place}-$1`);
        field.setAttribute("aria-label", field.getAttribute("aria-label").replace(/\d+$/, place + 1));
        field.value = "";
      }
      body.append(row);
    });
  }
}
