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

const isOwn = (place, entry) => !place.dataset.units || ids(place.dataset.units).some((id) => entry.units.includes(id));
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

function row(entry, tone, status, ...more) {
  const unitsPage = document.querySelector("[data-holds-waiting][data-units]");
  const isCopied = unitsPage && !isOwn(unitsPage, entry);
  const whose = isCopied ? `From the companion policy, ${entry.about}. Do not enter it again` : !unitsPage && entry.about;
  const body = element(
    "div",
    {},
    element("span", { className: `corner status status-${tone}` }, status),
    element("strong", {}, headingOf(entry)),
    element("p", { className: "aside" }, [whose, `Entered ${moment(entry.at)}`].filter(Boolean).join(" · ")),
    element("p", { className: "as-entered" }, entry.lines.join(" · ")),
    ...more,
  );
  return element("li", { className: "on-device" }, body);
}

export function sentRow(sent) {
  const { done, notes = [], location: href } = sent.answer;
  const status = notes.length ? "Sent: see the note" : sent.kind === "consent" ? "Confirmed" : "Sent";
  const told = notes.map((note) => element("p", { className: "callout callout-warn" }, note));
  return row(sent, notes.length ? "warn" : "good", status, ...told, element("p", {}, done && `${done} `, element("a", { href }, "Open it")));
}

export function waitingRow(entry, all) {
  const holder = !entry.refusal && heldBy(entry, all);
  const isUnsent = !entry.answer && !entry.refusal;
  const problems = [
    entry.refusal,
    state.troubles.has(entry.id) && `${state.troubles.get(entry.id)} It will be tried again.`,
    isUnsent && entry.blanks?.length && `Left blank, and needed: ${entry.blanks.join("; ")}.`,
  ];
  const remarks = [
    holder && `It waits for an earlier entry: ${headingOf(holder).toLowerCase()}.`,
    isUnsent && entry.kind === "consent" && "It is not confirmed until it reaches the office.",
    entry.answer && entry.kind !== "evidence" && "The record is stored. These are its files.",
  ];
  return row(
    entry.answer && !entry.tooLate ? { ...entry, lines: [] } : entry,
    entry.refusal ? "bad" : "warn",
    entry.refusal ? "Refused" : "Waiting",
    ...problems.filter(Boolean).map((words) => element("p", { className: "error" }, words)),
    ...remarks.filter(Boolean).map((words) => element("p", { className: "aside" }, words)),
    element("div", { className: "gallery small" }, ...fileProgress(entry).map(fileFigure)),
    element("p", { className: "links" }, ...actions(entry)),
  );
}

function fileFigure({ file, token, received = 0, isSettled, refusal }) {
  const key = `${token} ${file.name} ${file.size}`;
  if (!pictures.has(key)) {
    const href = URL.createObjectURL(file);
    const isPicture = file.type.startsWith("image/");
    const face = isPicture ? element("img", { src: href, alt: `Save a copy of ${file.name}`, loading: "lazy" }) : element("span", {}, "PDF");
    pictures.set(key, element("a", { href, download: file.name }, face));
  }
  const done = refusal ? "Refused" : "Sent";
  const bar = element("progress", { max: file.size, value: received });
  bar.setAttribute("aria-label", `Sending ${file.name}`);
  return element("figure", {}, pictures.get(key), element("figcaption", {}, isSettled ? done : bar));
}

function actions(entry) {
  const href = `${entry.url}#entry-${entry.id}`;
  const mayChange = !entry.answer && entry.kind !== "discard" && (entry.refusal || entry.kind !== "signature");
  return [
    mayChange && element("a", { href }, entry.refusal ? "Correct it" : "Change it"),
    entry.refusal && linkButton("Try again", () => tryAgain(entry)),
    !entry.refusal && state.needsSignIn && element("a", { href: "/sign-in/?next=/device/" }, "Sign in to send it"),
    linkButton("Discard", () => confirm("Discard this entry for good?") && discard(entry)),
  ];
}

async function tryAgain(entry) {
  await update(entry.id, { refusal: undefined, settled: [] });
  fileProgress(entry).forEach(({ token }) => state.received.delete(token));
  announce();
  await sendWaiting();
}

// The office may be waiting for a refused entry, or may have stored one whose answer was lost.
async function discard(entry) {
  if (entry.wasTried && !entry.answer && entry.kind !== "discard") {
    const { user, about, units, lines } = entry;
    const title = `Discarded: ${headingOf(entry).toLowerCase()}`;
    const url = `/device/refused/${entry.id}/drop/`;
    await keep({ id: newToken(), user, at: Date.now(), kind: "discard", units, title, about, url, fields: [["once", entry.id]], lines, revision: 0 });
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
  const shown = all.map((entry) => ({ id: entry.id, revision: entry.revision, heading: headingOf(entry), lines: entry.lines }));
  const rows = shown.map(({ heading, lines }) =>
    element("li", {}, element("div", {}, element("strong", {}, heading), ...lines.map((line) => element("p", {}, line)))),
  );
  panel.querySelector("ul").replaceChildren(...rows);
  panel.hidden = !rows.length;
  form.elements.waiting.value = JSON.stringify(shown);
}
