// Sends the outbox: every record in the order that it was made, and then each file in pieces.
// The server knows an entry by its id, so one that is sent twice is stored once.

import { announce, entries, forget, logSent, update } from "./device.js";
import { filesOf, needs, shareAUnit } from "./entries.js";
import { ask, parsed } from "./network.js";

const PATIENCE_FOR_A_RECORD = 20_000;
const PATIENCE_FOR_A_PIECE = 45_000;
const LARGEST_PIECE = 256 * 1024;
const SMALLEST_PIECE = 16 * 1024;
const REFUSALS = [403, 404, 409, 422];
// These may be the fault of the one entry, which must not keep the rest from being sent.
const TROUBLES = [400, 413, 500, 507];

// `received` is by file, and `troubles` by entry.
export const state = { needsSignIn: false, isStuck: false, received: new Map(), troubles: new Map() };

const attended = new Map();
let pieceSize = LARGEST_PIECE;
let isWanted = false;
let running;

// Resolves when all that can be sent has been, or the link has failed.
export function sendWaiting() {
  isWanted = true;
  running ??= sendWhileWanted().finally(() => {
    running = undefined;
  });
  return running;
}

// The server's answer to this entry goes to `listener`, for someone who is still at its form.
export function attend(id, listener) {
  attended.set(id, listener);
  return () => attended.delete(id);
}

async function sendWhileWanted() {
  while (isWanted) {
    isWanted = false;
    const troubled = new Set();
    for (let entry = await next(troubled); entry; entry = await next(troubled)) {
      // Once the server has answered for its record, only an entry's files are left.
      const send = entry.answer ? sendPiece : sendRecord;
      const result = await send(entry);
      state.isStuck = result === "stuck";
      if (result === "trouble") troubled.add(entry.id);
      announce();
      if (state.isStuck) break;
    }
  }
}

// Gives the earlier entry that keeps this one waiting, if any: one that it needs, and that cannot be sent.
export function heldBy(entry, all, troubled = state.troubles) {
  if (entry.answer) return undefined;
  const cannotGo = [];
  for (const other of all.filter(({ answer, at }) => !answer && at < entry.at)) {
    const isHeld = cannotGo.some((earlier) => needs(other, earlier));
    if (isHeld || other.refusal || troubled.has(other.id)) cannotGo.push(other);
  }
  return cannotGo.find((other) => needs(entry, other));
}

async function next(troubled) {
  const all = await entries();
  const free = all.filter((entry) => !entry.refusal && !troubled.has(entry.id) && !heldBy(entry, all, troubled));
  return free.find((entry) => !entry.answer) ?? free[0];
}

// Only Windrow's own word is final. A proxy's page, or a hotel's, is tried again.
function refusalIn(response) {
  if (!REFUSALS.includes(response.status)) return undefined;
  if (response.json) return response.json.refusal;
  const page = parsed(response.text);
  const form = page.querySelector("form[data-refusal]");
  if (form) return form.dataset.refusal || "Is this right as typed?";
  return page.querySelector("[data-error]")?.textContent;
}

function failure(entry, response) {
  // With no answer at all, nothing new is known of the sign-in.
  if (response.status) state.needsSignIn = response.status === 401;
  if (!TROUBLES.includes(response.status)) return "stuck";
  state.troubles.set(entry.id, response.json?.trouble ?? `The server could not take it (error ${response.status}).`);
  return "trouble";
}

function noteAnswered(entry) {
  state.needsSignIn = false;
  state.troubles.delete(entry.id);
}

async function sendRecord(entry) {
  const body = new FormData();
  for (const [name, value] of entry.fields) {
    if (typeof value === "string" && name !== "csrfmiddlewaretoken") body.append(name, value);
  }
  const sizes = filesOf(entry).map(({ size }) => size);
  if (sizes.length) body.append("files_follow", sizes.join(" "));
  if (!navigator.onLine) return "stuck";
  if (!entry.wasTried) await update(entry.id, { wasTried: true }).catch(() => {});
  const wasAttended = attended.has(entry.id);
  const headers = {
    "X-Windrow-Outbox": wasAttended ? "foreground" : "background",
    "X-Windrow-Entry": entry.id,
    "X-Windrow-Kind": entry.kind,
    "X-Windrow-Revision": entry.revision,
    "X-Windrow-Age": Math.max(Math.round((Date.now() - entry.at) / 1000), 0),
  };
  const response = await ask(entry.url, { method: "POST", body, headers, patience: PATIENCE_FOR_A_RECORD });
  const answer = response.status === 200 && response.json;
  const refusal = refusalIn(response);
  if (!answer && !refusal) return failure(entry, response);
  noteAnswered(entry);
  const listener = attended.get(entry.id);
  if (answer) {
    logSent(entry, answer);
    if (sizes.length && answer.files) await update(entry.id, { answer });
    else await forget(entry.id);
    await retryRefusedBefore(entry);
  } else if (sizes.length && response.json?.stored?.files) {
    // The change came too late, but the record that is on file still lacks its files.
    await update(entry.id, { answer: response.json.stored, tooLate: refusal });
  } else if (listener || !wasAttended) {
    await update(entry.id, { refusal });
  }
  // With nobody left to read an objection, the entry goes again as one that the phone sent itself.
  const page = response.status === 422 ? response.text : undefined;
  listener?.({ answer, refusal, page });
  return "answered";
}

// Earlier entries of the unit that were refused are tried again: this one may be what they lacked.
async function retryRefusedBefore(stored) {
  const refused = (await entries()).filter((entry) => entry.refusal && !entry.answer && entry.at < stored.at);
  for (const entry of refused.filter((each) => shareAUnit(each, stored))) {
    await update(entry.id, { refusal: undefined });
  }
}

// An entry's `settled` has, for each file that is done with, "" or the reason that it was refused.
export function fileProgress(entry) {
  return filesOf(entry).map((file, place) => {
    const token = `${entry.id}-${place}-${file.size}`;
    const settled = entry.settled?.[place];
    const received = settled === undefined ? state.received.get(token) : file.size;
    return { file, token, received, isSettled: settled !== undefined, refusal: settled };
  });
}

async function sendPiece(entry) {
  const current = fileProgress(entry).find(({ isSettled }) => !isSettled);
  if (!current) return finish(entry);
  const { file, token, received } = current;
  const body = new FormData();
  const about = {
    token,
    name: file.name,
    size: file.size,
    offset: received ?? 0,
    caption: entry.answer.files.caption,
    position: entry.fields.find(([name]) => name === "position")?.[1] ?? "",
    taken_at: Math.floor(file.lastModified / 1000),
  };
  Object.entries(about).forEach(([name, value]) => body.append(name, value));
  // Part of a large file may be there from before, so the first request only asks.
  const onlyAsks = received === undefined ? file.size > pieceSize : received === file.size;
  if (!onlyAsks) body.append("piece", file.slice(about.offset, about.offset + pieceSize));
  const response = await ask(entry.answer.files.url, { method: "POST", body, patience: PATIENCE_FOR_A_PIECE });
  const refusal = refusalIn(response);
  if (!refusal && response.json?.received === undefined) {
    pieceSize = Math.max(pieceSize / 2, SMALLEST_PIECE);
    state.received.delete(token);
    return failure(entry, response);
  }
  noteAnswered(entry);
  if (!onlyAsks) pieceSize = Math.min(pieceSize + SMALLEST_PIECE, LARGEST_PIECE);
  state.received.set(token, response.json?.received);
  if (refusal || response.json.received === file.size) {
    await update(entry.id, { settled: [...(entry.settled ?? []), refusal ?? ""] });
  }
  return "answered";
}

async function finish(entry) {
  const refusal = [entry.tooLate, ...new Set(entry.settled)].filter(Boolean).join(" ");
  if (refusal) await update(entry.id, { refusal });
  else await forget(entry.id);
  return "answered";
}
