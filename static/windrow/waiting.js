// Entries that a page does not hold yet, shown where they will be, and marked.

import { announce, entries, forget, keep, sentSincePage, update } from "./device.js";
import { element, linkButton } from "./elements.js";
import { headingOf, kindOf, moment, newToken } from "./entries.js";
import { fileProgress, heldBy, sendWaiting, state } from "./sending.js";

const pictures = new Map();

const ids = (list = "") => list.split(" ");

// Work on land that is shared with a companion policy is copied to its unit when it arrives.
function isCopiedTo(place, entry) {
  const isCompanions = ids(place.dataset.companions).some((id) => entry.units.includes(id));
  const isOfSharedLand = !entry.line || ids(place.dataset.sharedLines).includes(entry.line);
  return isCompanions && isOfSharedLand && (kindOf(entry).signedFor || entry.kind === "notice");
}

function isOwn(place, entry) {
  if (!place.dataset.units) return true;
  return ids(place.dataset.units).some((id) => entry.units.includes(id));
}

const isOn = (place) => (entry) => isOwn(place, entry) || isCopiedTo(place, entry);

// A list names the kinds that it takes in `data-waiting`.
export function showWaiting(waiting) {
  const main = document.querySelector("[data-holds-waiting]");
  if (!main) return;
  const own = waiting.filter(isOn(main));
  const sent = sentSincePage().filter(isOn(main));
  for (const list of main.querySelectorAll("[data-waiting]")) {
    const kinds = list.dataset.waiting.split(" ");
    const takes = (entry) => kinds.includes(entry.kind);
    const hasFiles = (entry) => kinds.includes("evidence") && fileProgress(entry).length;
    const unsent = own.filter((entry) => (entry.answer ? hasFiles(entry) : takes(entry)));
    const done = sent.filter((entry) => takes(entry) && !unsent.some(({ id }) => id === entry.id));
    const rows = [...done.map(sentRow), ...unsent.map((entry) => waitingRow(entry, waiting))];
    list.replaceChildren(...rows);
    const panel = list.closest(".panel");
    const wasEmpty = !panel.classList.contains("has-waiting");
    panel.classList.toggle("has-waiting", rows.length > 0);
    if (wasEmpty && rows.length) panel.open = true;
  }
  const kinds = [...sent, ...own].map(({ kind }) => kind);
  for (const part of main.querySelectorAll("[data-after]")) {
    part.hidden = !part.dataset.after.split(" ").some((kind) => kinds.includes(kind));
  }
  for (const officesCopy of main.querySelectorAll("[data-refused-entry]")) {
    officesCopy.hidden = waiting.some(({ id }) => id === officesCopy.dataset.refusedEntry);
  }
}

// Says whose an entry is, unless the page is its own unit's.
function whose(entry) {
  const unitsPage = document.querySelector("[data-holds-waiting][data-units]");
  if (!unitsPage) return entry.about;
  if (isOwn(unitsPage, entry)) return "";
  return `From the companion policy, ${entry.about}. Do not enter it again`;
}

function row(entry, tone, status, ...more) {
  const about = [whose(entry), `Entered ${moment(entry.at)}`].filter(Boolean).join(" · ");
  const body = element(
    "div",
    {},
    element("span", { className: `corner status status-${tone}` }, status),
    element("strong", {}, headingOf(entry)),
    element("p", { className: "aside" }, about),
    element("p", { className: "as-entered" }, entry.lines.join(" · ")),
    ...more,
  );
  return element("li", { className: "on-device" }, body);
}

export function sentRow(sent) {
  const { done, notes = [], location: href } = sent.answer;
  const outcome = element("p", {}, done && `${done} `, element("a", { href }, "Open it"));
  if (notes.length) {
    const callouts = notes.map((note) => element("p", { className: "callout callout-warn" }, note));
    return row(sent, "warn", "Sent: see the note", ...callouts, outcome);
  }
  const status = sent.kind === "consent" ? "Confirmed" : "Sent";
  return row(sent, "good", status, outcome);
}

const isUnsent = (entry) => !entry.answer && !entry.refusal;

function problemsOf(entry) {
  const problems = [];
  if (entry.refusal) problems.push(entry.refusal);
  if (state.troubles.has(entry.id)) problems.push(`${state.troubles.get(entry.id)} It will be tried again.`);
  if (isUnsent(entry) && entry.blanks?.length) problems.push(`Left blank, and needed: ${entry.blanks.join("; ")}.`);
  return problems;
}

function remarksOn(entry, all) {
  const remarks = [];
  const holder = entry.refusal ? undefined : heldBy(entry, all);
  if (holder) remarks.push(`It waits for an earlier entry: ${headingOf(holder).toLowerCase()}.`);
  if (isUnsent(entry) && entry.kind === "consent") remarks.push("It is not confirmed until it reaches the office.");
  if (entry.answer && entry.kind !== "evidence") remarks.push("The record is stored. These are its files.");
  return remarks;
}

export function waitingRow(entry, all) {
  const isOnFile = entry.answer && !entry.tooLate;
  const shown = isOnFile ? { ...entry, lines: [] } : entry;
  const details = [
    ...problemsOf(entry).map((words) => element("p", { className: "error" }, words)),
    ...remarksOn(entry, all).map((words) => element("p", { className: "aside" }, words)),
    element("div", { className: "gallery small" }, ...fileProgress(entry).map(fileFigure)),
    element("p", { className: "links" }, ...actions(entry)),
  ];
  if (entry.refusal) return row(shown, "bad", "Refused", ...details);
  return row(shown, "warn", "Waiting", ...details);
}

function thumbnail(file, address) {
  if (!file.type.startsWith("image/")) return element("span", {}, "PDF");
  return element("img", { src: address, alt: `Save a copy of ${file.name}`, loading: "lazy" });
}

function fileFigure({ file, token, received = 0, isSettled, refusal }) {
  const key = `${token} ${file.name} ${file.size}`;
  if (!pictures.has(key)) {
    const href = URL.createObjectURL(file);
    pictures.set(key, element("a", { href, download: file.name }, thumbnail(file, href)));
  }
  const done = refusal ? "Refused" : "Sent";
  const bar = element("progress", { max: file.size, value: received });
  bar.setAttribute("aria-label", `Sending ${file.name}`);
  const caption = isSettled ? done : bar;
  return element("figure", {}, pictures.get(key), element("figcaption", {}, caption));
}

function actions(entry) {
  const href = `${entry.url}#entry-${entry.id}`;
  const mayChange = !entry.answer && entry.kind !== "discard" && (entry.refusal || entry.kind !== "signature");
  const links = [];
  if (mayChange) {
    const words = entry.refusal ? "Correct it" : "Change it";
    links.push(element("a", { href }, words));
  }
  if (entry.refusal) {
    links.push(linkButton("Try again", () => tryAgain(entry)));
  } else if (state.needsSignIn) {
    links.push(element("a", { href: "/sign-in/?next=/device/" }, "Sign in to send it"));
  }
  links.push(linkButton("Discard", () => discard(entry)));
  return links;
}

async function tryAgain(entry) {
  await update(entry.id, { refusal: undefined, settled: [] });
  fileProgress(entry).forEach(({ token }) => state.received.delete(token));
  announce();
  await sendWaiting();
}

// The office may be waiting for a refused entry, or may have stored one whose answer was lost.
async function discard(entry) {
  if (!confirm("Discard this entry for good?")) return;
  if (entry.wasTried && !entry.answer && entry.kind !== "discard") {
    await keep({
      id: newToken(),
      user: entry.user,
      at: Date.now(),
      kind: "discard",
      units: entry.units,
      title: `Discarded: ${headingOf(entry).toLowerCase()}`,
      about: entry.about,
      url: `/device/refused/${entry.id}/drop/`,
      fields: [["once", entry.id]],
      lines: entry.lines,
      revision: 0,
    });
  }
  await forget(entry.id);
  announce();
  await sendWaiting();
}

// The insured reads these beneath the figures on file, and the form says which they were.
export async function showForSigning(form) {
  const panel = document.querySelector("[data-for-signing]");
  if (!panel) return;
  const unsent = (await entries()).filter(({ answer }) => !answer);
  const all = [...sentSincePage(), ...unsent].filter(isOn(panel)).filter((entry) => kindOf(entry).signedFor);
  const shown = all.map((entry) => ({
    id: entry.id,
    revision: entry.revision,
    heading: headingOf(entry),
    lines: entry.lines,
  }));
  const rows = shown.map(({ heading, lines }) => {
    const paragraphs = lines.map((line) => element("p", {}, line));
    return element("li", {}, element("div", {}, element("strong", {}, heading), ...paragraphs));
  });
  panel.querySelector("ul").replaceChildren(...rows);
  panel.hidden = !rows.length;
  form.elements.waiting.value = JSON.stringify(shown);
}
