// Field entries are stored on the device before they are sent, and stay until the server has them.
// Each carries a token, so one that is sent twice is stored once.

import { clearPages, entries, forget, keep, user } from "./device.js";
import { prepareForms, showRelevantFields } from "./forms.js";
import { showOutbox } from "./outbox-page.js";

const RETRY_EVERY = 20_000;
const sending = new Set();
let needsSignIn = false;

export async function startOutbox() {
  if (!user) return;
  document.addEventListener("submit", (event) => {
    if (event.target.matches("[data-offline]")) submit(event);
    if (event.target.matches("[data-sign-out]")) signOut(event);
  });
  document.querySelector("[data-send-now]")?.addEventListener("click", sendWaiting);
  addEventListener("online", sendWaiting);
  addEventListener("offline", show);
  document.addEventListener("windrow:kept", show);
  setInterval(sendWaiting, RETRY_EVERY);
  await reopenEntry();
  await sendWaiting();
}

const show = () => showOutbox({ needsSignIn, discard: (id) => forget(id).then(show) });
const newToken = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

async function submit(event) {
  event.preventDefault();
  const form = event.target;
  if (form.dataset.busy) return;
  form.dataset.busy = "1";
  // A kept page is used for many entries, so it cannot share one token among them.
  if (document.documentElement.hasAttribute("data-kept")) form.elements.once.value = newToken();
  const entry = {
    id: form.dataset.entry ?? newToken(),
    user,
    at: Date.now(),
    title: form.dataset.offline,
    about: document.querySelector(".crumbs")?.textContent.trim() ?? "",
    url: location.pathname + location.search,
    fields: [...new FormData(form, event.submitter)].filter(([, value]) => value.size !== 0),
  };
  const isKept = await keep(entry).then(() => true, () => false);
  const outcome = await send(entry, "foreground");
  if (outcome.location || outcome.page) await forget(entry.id).catch(() => {});
  if (outcome.location) return go(outcome.location);
  if (outcome.page) return showRefusal(form, outcome.page, entry);
  if (!isKept) {
    delete form.dataset.busy;
    return alert("This could not be sent, and the device has no room to keep it. Stay on this page and try again.");
  }
  await keep({ ...entry, refusal: outcome.refusal });
  go("/device/");
}

function go(address) {
  const isHere = new URL(address, location).pathname === location.pathname;
  if (isHere) location.replace(address.split("#")[0]);
  else location.assign(address);
}

async function send(entry, manner) {
  if (!navigator.onLine) return {};
  const body = new FormData();
  for (const [name, value] of entry.fields) {
    if (name !== "csrfmiddlewaretoken") body.append(name, value);
  }
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
  const headers = { "X-CSRFToken": token, "X-Windrow-Outbox": manner, "X-Windrow-User": entry.user };
  sending.add(entry.id);
  try {
    const patience = AbortSignal.timeout(entry.fields.some(([, value]) => value.size) ? 180_000 : 20_000);
    const response = await fetch(entry.url, { method: "POST", body, headers, signal: patience });
    needsSignIn = response.status === 401;
    if (response.ok) return await response.json();
    if (needsSignIn || response.status >= 500) return {};
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const reasons = page.querySelectorAll(response.status === 422 ? ".invalid-feedback, .alert-danger" : ".lead-in");
    const refusal = [...reasons].map((reason) => reason.textContent.trim()).join(" ") || "The server refused it.";
    return { refusal, page: response.status === 422 ? page : undefined };
  } catch {
    return {};
  } finally {
    sending.delete(entry.id);
  }
}

async function sendWaiting() {
  await show();
  for (const entry of await entries()) {
    if (entry.refusal || sending.has(entry.id)) continue;
    const outcome = await send(entry, "background");
    if (outcome.location) await forget(entry.id);
    else if (outcome.refusal) await keep({ ...entry, refusal: outcome.refusal });
    else if (needsSignIn) break;
  }
  await show();
}

// The server's own form, with its errors, takes the place of this one. Chosen files carry over.
function showRefusal(form, page, entry) {
  const refused = document.adoptNode(page.querySelector("form[data-offline]"));
  refused.dataset.refused = "1";
  if (form.dataset.entry) {
    refused.dataset.entry = entry.id;
    keep({ ...entry, refusal: "It is being corrected." });
  }
  form.replaceWith(refused);
  restoreFiles(refused, entry);
  refused.scrollIntoView();
  prepareForms();
}

function restoreFiles(form, entry) {
  for (const field of form.querySelectorAll("[type=file]")) {
    const transfer = new DataTransfer();
    entry.fields.filter(([name]) => name === field.name).forEach(([, file]) => transfer.items.add(file));
    field.files = transfer.files;
  }
}

// A refused entry is opened in its form again, as it was typed.
async function reopenEntry() {
  const form = document.querySelector("form[data-offline]");
  const entry = form && (await entries()).find(({ id }) => location.hash === `#entry-${id}`);
  if (!entry) return;
  form.dataset.entry = entry.id;
  for (const field of form.querySelectorAll("input:not([type=file]), select, textarea")) {
    if (["csrfmiddlewaretoken", "seen", "shown", "drawn"].includes(field.name)) continue;
    const values = entry.fields.filter(([name]) => name === field.name).map(([, value]) => value);
    if (["checkbox", "radio"].includes(field.type)) field.checked = values.includes(field.value);
    else field.value = values[0] ?? "";
  }
  restoreFiles(form, entry);
  showRelevantFields(form);
  form.prepend(Object.assign(document.createElement("p"), { className: "callout callout-bad", textContent: entry.refusal }));
}

async function signOut(event) {
  event.preventDefault();
  if (!navigator.onLine) return alert("Signing out needs a signal.");
  const unsent = (await entries()).length;
  const warning = `${unsent} of your entries have not been sent. They stay on this device until you sign in here again. Sign out anyway?`;
  if (unsent && !confirm(warning)) return;
  await clearPages();
  event.target.submit();
}
