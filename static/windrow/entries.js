// An entry is a filled-in form as the outbox holds it. This makes one, and puts one back.

import { user } from "./device.js";

const OF_THE_ACRES = ["inspection", "finding", "measurement", "event", "appraisal", "consent"];
// `signedFor`: the insured's signature covers it. `holds`: while it cannot be stored, later entries
// of these kinds on its unit wait, since without it they would mean something else.
const KINDS = {
  notice: { noun: "Notice", holds: ["contact", "consent"] },
  unmatched: { noun: "Notice without its policy" },
  contact: { holds: ["contact"] },
  season: { holds: ["season"] },
  inspection: { noun: "Inspection", signedFor: true, holds: OF_THE_ACRES },
  event: { noun: "What happened", signedFor: true, holds: ["event", "appraisal", "consent"] },
  finding: { signedFor: true, holds: OF_THE_ACRES },
  measurement: { noun: "Measured area", signedFor: true, holds: OF_THE_ACRES },
  appraisal: { noun: "Appraisal", signedFor: true, holds: ["event", "appraisal", "consent"] },
  production: { noun: "Production", signedFor: true },
  consent: { noun: "Consent", holds: ["event"] },
  evidence: { noun: "Photographs or documents" },
};
const NAMES_OF_LAND = "[name=subfield], [data-names-a-part]";
// Changing one of these makes a new revision of the entry, which an earlier signature does not cover.
const FIGURES = [
  "select",
  "[inputmode]",
  "[data-typed]",
  "[type=date]",
  "[type=radio]",
  "[type=checkbox]:not([name=as_typed])",
  NAMES_OF_LAND,
].join(", ");
// These belong to the page that is open, not to the entry.
const NEVER_RESTORED = ["csrfmiddlewaretoken", "seen", "shown", "drawn", "waiting"];

export const kindOf = (entry) => KINDS[entry.kind] ?? {};
export const filesOf = (entry) => entry.fields.map(([, value]) => value).filter((value) => value instanceof Blob);

export const shareAUnit = (entry, other) => entry.units.some((id) => other.units.includes(id));

// Whether the entry has to wait until the earlier one is stored.
export function needs(entry, earlier) {
  if (earlier.at >= entry.at) return false;
  const signedFor = JSON.parse(valuesOf(entry.fields, "waiting")[0] ?? "[]");
  if (signedFor.some(({ id }) => id === earlier.id)) return true;
  return shareAUnit(entry, earlier) && Boolean(kindOf(earlier).holds?.includes(entry.kind));
}

export function headingOf(entry) {
  const isReplacement = new URL(entry.url, location).searchParams.has("replaces");
  if (isReplacement) return entry.title;
  return kindOf(entry).noun ?? entry.title;
}

export function newToken() {
  return [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16)).join("-");
}

// `earlier` is the entry that this one corrects, whose place in the order it takes.
// A signature is drawn afresh, and so is of now.
export function entryFrom(form, button, { earlier, last }) {
  const fields = [...new FormData(form)].filter(([, value]) => value.size !== 0);
  if (button?.name) fields.push([button.name, button.value]);
  const figures = JSON.stringify([...form.querySelectorAll(FIGURES)].map(inWords));
  const changed = changedNames(fields);
  const keepsItsPlace = earlier && earlier.kind !== "signature";
  const afterTheLast = Math.max(Date.now(), (last?.at ?? 0) + 1);
  const crumbs = document.querySelector(".crumbs")?.textContent ?? "";
  return {
    id: form.dataset.entry,
    user,
    at: keepsItsPlace ? earlier.at : afterTheLast,
    kind: form.dataset.kind,
    units: unitsOf(form, fields),
    line: lineOf(form),
    title: form.dataset.offline,
    about: crumbs.replace(/\s+/g, " ").trim(),
    url: location.pathname + location.search,
    fields,
    figures,
    revision: revisionAfter(earlier, figures),
    lines: linesOf(form, changed),
    blanks: blanksOf(form),
    facts: Object.fromEntries(changed.map((name) => [factOf(form, name), valuesOf(fields, name)])),
    newPart: newPartOf(form),
    wasTried: earlier?.wasTried,
  };
}

function unitsOf(form, fields) {
  const ticked = fields.filter(([name]) => name === "units").map(([, id]) => id);
  if (ticked.length) return ticked;
  return (form.dataset.units ?? "").split(" ").filter(Boolean);
}

// A choice of field is the line's id, which a part's id or name may follow.
function lineOf(form) {
  const choice = form.elements.line?.value ?? form.dataset.line;
  return choice?.match(/^\d+(?=$|[.:])/)?.[0];
}

function revisionAfter(earlier, figures) {
  if (!earlier) return 0;
  if (earlier.figures === figures) return earlier.revision;
  return earlier.revision + 1;
}

function newPartOf(form) {
  const name = shownFields(form).find((field) => field.matches("[data-names-a-part]"))?.value.trim();
  const line = form.elements.line?.value;
  if (!name || !/^\d+$/.test(line)) return undefined;
  const fieldName = form.elements.line.selectedOptions[0].text.split(":")[0];
  return { value: `${line}:${name}`, label: `${fieldName}, ${name} (not sent yet)` };
}

// Later entries can be of a part that was made with no signal. The server finds it by its name.
export function offerWaitingParts(form, earlier) {
  const select = form.querySelector("[data-takes-parts]");
  for (const { newPart } of earlier) {
    const line = newPart?.value.split(":")[0];
    const field = [...(select?.options ?? [])].find(({ value }) => value === line);
    if (!field) continue;
    select.add(new Option(newPart.label, newPart.value));
    if (select.dataset.rest) field.text = `${field.text.split(":")[0]}: ${select.dataset.rest}`;
  }
}

function valuesOf(fields, name) {
  const texts = fields.filter(([each, value]) => each === name && typeof value === "string");
  return texts.map(([, value]) => value.trim()).filter(Boolean);
}

// Of a form that edits a record: the fields that differ from what it started with.
function changedNames(fields) {
  const started = JSON.parse(valuesOf(fields, "started")[0] ?? "{}");
  return Object.keys(started).filter((name) => String(started[name]) !== String(valuesOf(fields, name)));
}

function factOf(form, name) {
  return form.elements[name]?.dataset?.fact ?? `${location.pathname}#${name}`;
}

function shownFields(form) {
  const fields = form.querySelectorAll("input:not([type=hidden], [type=file]), select, textarea");
  return [...fields].filter((field) => !field.closest("[hidden]"));
}

function labelOf(field) {
  const label = field.getAttribute("aria-label") ?? field.labels[0]?.textContent ?? field.name;
  return label.replace(/\*\s*$/, "").trim();
}

function inWords(field) {
  if (["checkbox", "radio"].includes(field.type)) return field.checked ? "yes" : "";
  if (field.dataset.typed !== undefined) return field.dataset.typed;
  if (!field.value) return "";
  if (field.matches("select")) return field.selectedOptions[0].text;
  if (field.type === "date") {
    return new Date(`${field.value}T12:00`).toLocaleDateString("en-US", { dateStyle: "medium" });
  }
  if (field.type === "datetime-local") return moment(field.value);
  return field.value.trim();
}

export function moment(when) {
  return new Date(when).toLocaleString("en-US", { dateStyle: "medium", timeStyle: "short" });
}

// The entry in words: each field that was filled in, or for an edit, each that was changed.
function linesOf(form, changed) {
  const onFile = JSON.parse(form.elements.started?.value ?? "{}");
  const told = shownFields(form).filter((field) => {
    if (field.name in onFile) return changed.includes(field.name);
    const isUnanswered = field.matches("select") && field.value === "unknown";
    return !isUnanswered && Boolean(inWords(field));
  });
  return told.map((field) => {
    const ifEmpty = field.type === "checkbox" ? "no" : "blank";
    const label = labelOf(field);
    const joint = label.endsWith("?") ? " " : ": ";
    return `${label}${joint}${inWords(field) || ifEmpty}`;
  });
}

// What the server is sure to ask for, said while the grower is still there.
function blanksOf(form) {
  const isNeeded = (field) => field.matches("[required]:not([type=checkbox]), [data-expected]");
  const needed = shownFields(form).filter(isNeeded);
  return needed.filter((field) => !inWords(field)).map(labelOf);
}

function put(form, name, values) {
  for (const field of form.querySelectorAll(`[name="${CSS.escape(name)}"]:not(button, [type=file])`)) {
    if (["checkbox", "radio"].includes(field.type)) field.checked = values.includes(field.value);
    else field.value = values[0] ?? "";
    if (values.length && field.type !== "hidden") field.closest("details")?.setAttribute("open", "");
  }
}

export function restoreFiles(form, entry) {
  for (const field of form.querySelectorAll("[type=file]")) {
    const transfer = new DataTransfer();
    filesOf(entry).forEach((file) => transfer.items.add(file));
    field.files = transfer.files;
  }
}

// A refused edit is laid over the record as it now is, so only what was changed is put back.
export function restore(form, entry) {
  const onFile = JSON.parse(form.elements.started?.value ?? "{}");
  const isLaidOver = entry.refusal && valuesOf(entry.fields, "started").length;
  const changed = changedNames(entry.fields);
  const unchanged = Object.keys(onFile).filter((name) => !changed.includes(name));
  const leftAlone = isLaidOver ? ["started", ...unchanged] : [];
  for (const name of new Set([...form.elements].map((field) => field.name))) {
    const isLacked = name === "started" && !valuesOf(entry.fields, name).length;
    if (!name || isLacked || NEVER_RESTORED.includes(name) || leftAlone.includes(name)) continue;
    put(form, name, valuesOf(entry.fields, name));
  }
  restoreFiles(form, entry);
  form.dispatchEvent(new Event("windrow:restored"));
}

// A form that edits a record starts from the edits of it that the page does not hold yet.
export function startFromEarlierEdits(form, earlier) {
  if (!form.elements.started) return;
  const started = JSON.parse(form.elements.started.value);
  const facts = Object.assign({}, ...earlier.map((entry) => entry.facts));
  for (const name of Object.keys(started)) {
    const values = facts[factOf(form, name)];
    if (!values) continue;
    started[name] = values;
    put(form, name, values);
  }
  form.elements.started.value = JSON.stringify(started);
  form.dispatchEvent(new Event("windrow:restored"));
}
