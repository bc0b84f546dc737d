// The banner on every page, and the lists on "On this device".

import { entries, isKeptCopy, keptUnits, recall, remember, sentLog } from "./device.js";
import { element, plural } from "./elements.js";
import { moment } from "./entries.js";
import { fileProgress, state } from "./sending.js";
import { sentRow, showWaiting, waitingRow } from "./waiting.js";

const SENT_SHOWN = 20;
const MINUTE = 60_000;

export async function showOutbox() {
  const waiting = await entries();
  showWaiting(waiting);
  if (document.querySelector("[data-outbox-list]")) showDevice(waiting);
  showBanner(waiting);
}

function age(when) {
  const minutes = Math.max(Math.round((Date.now() - when) / MINUTE), 0);
  if (minutes < 1) return "just now";
  if (minutes < 90) return `${plural(minutes, "minute")} ago`;
  if (minutes < 36 * 60) return `${plural(Math.round(minutes / 60), "hour")} ago`;
  return `${plural(Math.round(minutes / 60 / 24), "day")} ago`;
}

function fill(selector, rows, empty) {
  const list = document.querySelector(selector);
  if (rows.length) list.replaceChildren(...rows);
  else list.replaceChildren(element("li", { className: "aside" }, empty));
}

function showDevice(waiting) {
  document.querySelector("[data-not-kept]").hidden = location.pathname === "/device/";
  document.querySelector("[data-may-be-evicted]").hidden = !recall("may be evicted", false);
  fill("[data-outbox-list]", waiting.map((entry) => waitingRow(entry, waiting)), "Nothing is waiting.");
  const units = Object.entries(keptUnits()).map(([href, { name, at }]) =>
    element("li", {}, element("a", { href }, name), at && element("span", { className: "aside" }, age(at))),
  );
  fill("[data-kept-list]", units, "None yet. Your units are kept here whenever you open Today with a signal.");
  const sent = sentLog().filter(({ kind, answer }) => kind !== "discard" || answer.notes?.length);
  const shown = sent.filter((each, place) => place >= sent.length - SENT_SHOWN || each.answer.notes?.length);
  fill("[data-sent-list]", shown.reverse().map(sentRow), "Nothing has been sent from this device lately.");
  remember("notes read", sentLog().at(-1)?.number ?? 0);
}

function copyInWords() {
  const at = Number(document.documentElement.dataset.keptAt);
  if (!at) return "This is a copy kept on the device.";
  return `This is a copy from ${age(at)} (${moment(at)}).`;
}

function bannerSentences(waiting, files) {
  const refused = waiting.filter((entry) => entry.refusal).length;
  const unsent = waiting.length - refused;
  const noted = sentLog().filter((sent) => sent.answer.notes?.length && sent.number > recall("notes read", 0)).length;
  const filesSent = files.filter(({ isSettled }) => isSettled).length;
  const sentences = [];
  if (!navigator.onLine) sentences.push("No signal.");
  if (isKeptCopy) sentences.push(copyInWords());
  if (unsent) sentences.push(`${unsent} waiting to be sent.`);
  if (files.length) sentences.push(`${filesSent} of ${plural(files.length, "file")} sent.`);
  if (refused) sentences.push(`${refused} refused, and kept for you to correct.`);
  if (noted) sentences.push(`${noted} sent, with a note for you to read.`);
  if (state.needsSignIn) sentences.push(unsent ? "Sign in again to send." : "Your sign-in has ended.");
  if (waiting.length && recall("may be evicted", false)) {
    sentences.push("This browser may delete unsent work if it runs short of space.");
  }
  return sentences;
}

function showBanner(waiting) {
  const files = waiting.filter((entry) => entry.answer && !entry.refusal).flatMap(fileProgress);
  const text = bannerSentences(waiting, files).join(" ");
  const banner = document.querySelector("[data-outbox-banner]");
  banner.hidden = !text;
  // A screen reader would read the same words out again if they were set again.
  if (banner.firstElementChild.textContent !== text) banner.firstElementChild.textContent = text;
  const bar = banner.querySelector("progress");
  bar.hidden = !files.length;
  bar.max = files.reduce((sum, { file }) => sum + file.size, 0) || 1;
  bar.value = files.reduce((sum, { received = 0 }) => sum + received, 0);
}
