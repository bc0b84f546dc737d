import { user } from "./device.js";
import { prepareFolds } from "./folds.js";
import { prepareForms } from "./forms.js";
import { claimDevice, keepPages, leaveIfSignedOut } from "./kept-pages.js";
import { startKeys } from "./keys.js";
import { showOutbox } from "./outbox-page.js";
import { startOutbox } from "./outbox.js";
import { sendWaiting, state } from "./sending.js";

const RETRY_EVERY = 20_000;

// Work goes up before pages come down, since a weak link cannot do both.
async function catchUp() {
  await sendWaiting();
  if (!state.isStuck || state.needsSignIn) await keepPages();
}

async function start() {
  await claimDevice();
  if (!user) return;
  document.addEventListener("windrow:changed", showOutbox);
  document.querySelector("[data-send-now]")?.addEventListener("click", catchUp);
  addEventListener("offline", showOutbox);
  addEventListener("online", () => showOutbox().then(catchUp));
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    leaveIfSignedOut();
    showOutbox().then(catchUp);
  });
  setInterval(() => {
    if (document.hidden) sendWaiting();
    else catchUp();
  }, RETRY_EVERY);
  await startOutbox();
  await showOutbox();
  await catchUp();
}

prepareForms();
prepareFolds();
startKeys();
start();
