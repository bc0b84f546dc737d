// A field form is stored on the device before it is sent, and stays until the server has it.

import {
  PAGES,
  announce,
  askToPersist,
  clearPages,
  entries,
  forget,
  isKeptCopy,
  keep,
  notePageIsFresh,
  sentSincePage,
} from "./device.js";
import { element } from "./elements.js";
import { entryFrom, newToken, offerWaitingParts, restore, restoreFiles, startFromEarlierEdits } from "./entries.js";
import { prepareForms } from "./forms.js";
import { parsed } from "./network.js";
import { attend, sendWaiting } from "./sending.js";
import { showForSigning } from "./waiting.js";

// How long Save waits for the server before it leaves the entry to be sent behind.
const PATIENCE = 4000;
// What "Save and add another" starts the next entry with, as the server would.
const CARRIED_OVER = ["inspection", "method", "evidence", "buyer"];
const NO_ROOM = "This could not be sent, and the device has no room to keep it. Stay on this page and try again.";
const NOT_DRAWN = "Draw a signature in the box, or say that it was given on paper.";
const NO_LONGER_WAITING =
  "That entry has been sent or discarded, so it cannot be changed here. Whatever you save now is another entry.";
const KEPT_HERE = "It is kept on this device, and will be sent when there is a signal. You can leave this page.";

export async function startOutbox() {
  document.querySelector("[data-sign-out]")?.addEventListener("submit", signOut);
  const form = document.querySelector("form[data-offline]");
  if (!form) return;
  const waiting = await entries();
  const reopened = waiting.find(({ id, answer }) => !answer && location.hash === `#entry-${id}`);
  const others = waiting.filter((entry) => !entry.answer && entry !== reopened);
  offerWaitingParts(form, [...sentSincePage(), ...others]);
  if (reopened) {
    restore(form, reopened);
    if (reopened.refusal) say(form, "bad", reopened.refusal);
  } else {
    startFromEarlierEdits(form, [...sentSincePage(), ...waiting.filter(({ refusal }) => !refusal)]);
    // A kept page is used for many entries, so it cannot share one token among them.
    if (isKeptCopy) form.elements.once.value = newToken();
    if (location.hash.startsWith("#entry-")) say(form, "warn", NO_LONGER_WAITING);
  }
  await takeOver(form, reopened?.id ?? newToken());
}

// Until this has run, the form's buttons are disabled: there is no Save without the outbox.
async function takeOver(form, id) {
  let pressed;
  let wasSaved = false;
  form.dataset.entry = id;
  form.addEventListener("click", ({ target }) => {
    pressed = target.closest("[data-saves]") ?? pressed;
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isUnsigned(form)) say(form, "bad", NOT_DRAWN);
    else wasSaved = await save(form, event.submitter ?? pressed);
  });
  // Back brings the form as it was left. Once it is typed in again, it is another entry,
  // unless it was opened to change this one.
  form.addEventListener("input", () => {
    if (!wasSaved || location.hash === `#entry-${id}`) return;
    wasSaved = false;
    form.dataset.entry = newToken();
    form.elements.once.value = newToken();
  });
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted) setBusy(form, false);
  });
  await showForSigning(form);
  setBusy(form, false);
}

// Said at once, while the insured is still there.
function isUnsigned({ elements: { drawn, on_paper: onPaper } }) {
  return drawn && !onPaper.checked && !JSON.parse(drawn.value).some((stroke) => stroke.length > 1);
}

function setBusy(form, isBusy) {
  for (const button of form.querySelectorAll("[data-saves]")) button.disabled = isBusy;
  form.querySelector("[data-busy]")?.toggleAttribute("hidden", !isBusy);
}

function say(form, tone, words) {
  form.querySelector("[data-said]")?.remove();
  const said = element("p", { className: `callout callout-${tone}`, role: "alert" }, words);
  said.dataset.said = "";
  form.prepend(said);
  said.scrollIntoView({ block: "center" });
}

// Returns whether the entry is safe, on the device or with the server.
async function save(form, button) {
  setBusy(form, true);
  const waiting = await entries();
  const earlier = waiting.find(({ id }) => id === form.dataset.entry);
  const entry = entryFrom(form, button, { earlier, last: waiting.at(-1) });
  const isKept = await keep(entry);
  askToPersist();
  const pageIfUnsent = isKept ? await keptPageAfter(form, entry, button) : undefined;
  const { answer, refusal, page } = await sendAttended(entry.id, { mayLeave: Boolean(pageIfUnsent) });
  if (page) {
    if (!earlier) await forget(entry.id);
    await showObjections(page, entry);
    return false;
  }
  if (!isKept && (await entries()).some(({ id }) => id === entry.id)) {
    setBusy(form, false);
    say(form, "bad", refusal ?? NO_ROOM);
    return false;
  }
  form.dispatchEvent(new Event("windrow:saved"));
  const pageIfNotStored = refusal ? "/device/" : pageIfUnsent;
  const next = answer?.location ?? pageIfNotStored;
  if (next) {
    go(next);
  } else {
    setBusy(form, false);
    say(form, "warn", KEPT_HERE);
  }
  return true;
}

// Gives what the server said of the entry. With `mayLeave`, it stops waiting after a few seconds.
function sendAttended(id, { mayLeave }) {
  return new Promise((resolve) => {
    let outcome = {};
    const leave = attend(id, (heard) => {
      outcome = heard;
      if (heard.refusal) finish();
    });
    function finish() {
      leave();
      resolve(outcome);
    }
    if (mayLeave) setTimeout(finish, PATIENCE);
    sendWaiting().finally(finish);
  });
}

// Where to go if the server does not answer. Nowhere, if no page is kept.
async function keptPageAfter(form, entry, button) {
  if (!navigator.serviceWorker?.controller) return undefined;
  const carried = new URLSearchParams(entry.fields.filter(([name, value]) => value && CARRIED_OVER.includes(name)));
  const addresses = [form.dataset.back, ...entry.units.map((id) => `/units/${id}/`), "/device/"];
  if (button?.name === "another") addresses.unshift(`${location.pathname}?${carried}`);
  for (const address of addresses) {
    const { pathname } = new URL(address, location);
    if (await caches.match(pathname, { cacheName: PAGES, ignoreVary: true })) return address;
  }
  return undefined;
}

function go(address) {
  const isHere = new URL(address, location).pathname === location.pathname;
  if (isHere) location.replace(address.split("#")[0]);
  else location.assign(address);
}

// The server's own page, with its errors, takes the place of this one. Chosen files carry over.
async function showObjections(html, entry) {
  document.querySelector("main").replaceWith(document.adoptNode(parsed(html).querySelector("main")));
  const form = document.querySelector("form[data-offline]");
  notePageIsFresh();
  restoreFiles(form, entry);
  form.scrollIntoView();
  prepareForms();
  document.dispatchEvent(new Event("windrow:replaced"));
  announce();
  await takeOver(form, entry.id);
}

async function signOut(event) {
  event.preventDefault();
  if (!navigator.onLine) return alert("Signing out needs a signal.");
  const unsent = (await entries()).length;
  const warning =
    `${unsent} of your entries have not been sent. ` +
    "They stay on this device until you sign in here again. Sign out anyway?";
  if (unsent && !confirm(warning)) return;
  await clearPages();
  event.target.submit();
}
