// The banner on every page, and the lists on "On this device".

import { entries, keptUnits } from "./device.js";

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export async function showOutbox({ needsSignIn, discard }) {
  const waiting = await entries();
  showBanner(waiting, needsSignIn);
  const list = document.querySelector("[data-outbox-list]");
  if (!list) return;
  document.querySelector("[data-not-kept]").hidden = location.pathname === "/device/";
  fill(list, waiting.map((entry) => entryRow(entry, needsSignIn, discard)), "Nothing is waiting.");
  const units = Object.entries(keptUnits()).map(([href, { name }]) => element("li", {}, element("a", { href }, name)));
  fill(document.querySelector("[data-kept-list]"), units, "None yet. Your units are kept here whenever you open Today with a signal.");
}

function fill(list, rows, empty) {
  list.replaceChildren(...(rows.length ? rows : [element("li", { className: "aside" }, empty)]));
}

function showBanner(waiting, needsSignIn) {
  const refused = waiting.filter((entry) => entry.refusal).length;
  const isKeptCopy = document.documentElement.hasAttribute("data-kept");
  const words = [
    !navigator.onLine && "No signal.",
    isKeptCopy && "This is a copy kept on the device.",
    waiting.length > refused && `${waiting.length - refused} waiting to be sent.`,
    refused && `${refused} refused, and kept for you to correct.`,
    needsSignIn && waiting.length && "Sign in again to send.",
  ].filter(Boolean);
  const banner = document.querySelector("[data-outbox-banner]");
  banner.hidden = !words.length;
  banner.firstElementChild.textContent = words.join(" ");
}

function entryRow(entry, needsSignIn, discard) {
  const typed = entry.fields
    .filter(([name, value]) => value && !/csrf|once|seen|shown|as_typed|drawn|position|taken_at/.test(name))
    .map(([name, value]) => `${name.replaceAll("_", " ")}: ${value.name ?? value}`);
  const actions = [
    entry.refusal && element("a", { href: `${entry.url}#entry-${entry.id}` }, "Correct it"),
    !entry.refusal && needsSignIn && element("a", { href: "/sign-in/?next=/device/" }, "Sign in to send it"),
    element("button", { className: "btn btn-link p-0", onclick: () => confirm("Discard this entry for good?") && discard(entry.id) }, "Discard"),
  ].filter(Boolean);
  const body = element(
    "div",
    {},
    element("strong", {}, entry.title),
    element("p", { className: "aside" }, `${entry.about} · ${new Date(entry.at).toLocaleString()}`),
    element("p", { className: "error" }, entry.refusal ?? ""),
    element("details", {}, element("summary", {}, "What was entered"), typed.join("; ")),
    element("p", { className: "links" }, ...actions),
  );
  const tone = entry.refusal ? "bad" : "warn";
  return element("li", {}, body, element("span", { className: `status status-${tone}` }, entry.refusal ? "Refused" : "Waiting"));
}
