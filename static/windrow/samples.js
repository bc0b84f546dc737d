// Samples are entered one at a time. The form still sends them as one line, with spaces between.

import { element, plural } from "./elements.js";
import { watchPosition } from "./position.js";

const NUMBER = /^(\d+\.?\d*|\.\d+)$/;
// In metres. A rougher fix is from a phone mast, and says nothing of where in a field one stands.
const WORST_ACCURACY = 50;
const wordsOf = (text) => text.split(/[,;]?\s+|[,;]$/).filter(Boolean);

export function prepareSamples(form) {
  const box = form.querySelector("[data-number-list]");
  if (!box) return;
  const sent = element("input", { type: "hidden", name: box.name, value: box.value });
  const add = element("button", { type: "button", className: "btn btn-outline-primary" }, "Add");
  const list = element("ol", { className: "sample-list" });
  const summary = element("p", { className: "sample-summary" });
  const row = element("div", { className: "sample-row" });
  const pad = element("div", { className: "sample-pad" }, row, summary, list);
  pad.classList.toggle("is-invalid", box.matches(".is-invalid"));
  // Each has its `text`, and the `pin` of where it was entered.
  let samples = [];
  let pinOfTheBox = null;
  const here = followPosition(form, box);
  summary.setAttribute("aria-live", "polite");
  box.removeAttribute("name");
  Object.assign(box, { inputMode: "decimal", enterKeyHint: "next" });
  box.replaceWith(pad);
  row.append(box, add, sent);

  // What is still in the box counts too, so the last sample needs no Add.
  function show() {
    const entered = [...samples, ...inTheBox()];
    const all = entered.map(({ text }) => text);
    const pins = entered.map(({ pin }) => pin);
    form.elements.pins.value = pins.some(Boolean) ? JSON.stringify(pins) : "";
    const unread = all.find((sample) => !NUMBER.test(sample));
    sent.value = all.join(" ");
    box.dataset.typed = all.length && !unread ? `${all.join(", ")} (average ${average(all)})` : sent.value;
    box.placeholder = `Sample ${samples.length + 1}`;
    summary.textContent = unread ? `“${unread}” is not one number.` : inWords(all, suggested(form));
    summary.classList.toggle("error", Boolean(unread));
  }

  // Several at once were copied from notes, and not taken on this spot.
  function inTheBox() {
    const typed = wordsOf(box.value);
    const pin = typed.length === 1 ? pinOfTheBox : null;
    return typed.map((text) => ({ text, pin }));
  }

  function change(changed) {
    samples = changed;
    list.replaceChildren(...samples.map(chip));
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function chip({ text, pin }, place) {
    const remove = () => change(samples.filter((_, other) => other !== place));
    const button = element("button", { type: "button", onclick: remove }, `${text} ×`);
    button.classList.toggle("is-pinned", Boolean(pin));
    button.setAttribute("aria-label", `Remove sample ${place + 1}, ${text}`);
    return element("li", {}, button);
  }

  function take() {
    pinOfTheBox ??= here();
    const typed = inTheBox();
    if (typed.every(({ text }) => NUMBER.test(text))) {
      box.value = "";
      change([...samples, ...typed]);
    }
    box.focus();
  }

  function startFromSent() {
    const pins = JSON.parse(form.elements.pins.value || "[]");
    samples = wordsOf(sent.value).map((text, place) => ({ text, pin: pins[place] ?? null }));
    box.value = "";
    list.replaceChildren(...samples.map(chip));
    show();
  }

  add.addEventListener("click", take);
  add.addEventListener("mousedown", (event) => event.preventDefault()); // or the keypad would close
  box.addEventListener("input", () => {
    pinOfTheBox = here();
    show();
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    take();
  });
  form.addEventListener("change", show);
  form.addEventListener("windrow:restored", startFromSent);
  startFromSent();
}

// Returns a function that gives the present fix. An appraisal of an earlier day is not pinned.
function followPosition(form, box) {
  const day = form.elements.inspected_on;
  const isOfToday = () => day.value === new Date().toLocaleDateString("sv-SE", { timeZone: day.dataset.now });
  let fix = null;

  function onFix(latest) {
    const [, , accuracy] = latest;
    fix = accuracy <= WORST_ACCURACY ? latest : null;
  }

  function onTrouble() {
    fix = null;
  }

  box.addEventListener("focus", () => watchPosition(onFix, onTrouble), { once: true });
  return () => {
    if (day.dataset.now && isOfToday()) return fix;
    return null;
  };
}

// For the eye only. The server works the appraisal out again, exactly.
function average(samples) {
  const sum = samples.reduce((total, sample) => total + Number(sample), 0);
  return (sum / samples.length).toLocaleString("en-US", { maximumFractionDigits: 2 });
}

// The office's number for the whole field. A part's depends on its acres.
function suggested(form) {
  if (form.elements.acres.value) return 0;
  const suggestion = document.querySelector(`[data-samples-for="${CSS.escape(form.elements.line.value)}"]`);
  return Number(suggestion?.dataset.samples ?? 0);
}

function inWords(samples, wanted) {
  if (!samples.length) return wanted ? `Take ${plural(wanted, "sample")}.` : "";
  const soFar = `${plural(samples.length, "sample")}, average ${average(samples)}.`;
  if (wanted > samples.length) return `${soFar} Take ${wanted - samples.length} more, or say why below.`;
  return soFar;
}
