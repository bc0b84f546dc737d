// Samples are entered one at a time. The form still sends them as one line, with spaces between.

import { element, plural } from "./elements.js";

const NUMBER = /^(\d+\.?\d*|\.\d+)$/;
const wordsOf = (text) => text.split(/[,;]?\s+|[,;]$/).filter(Boolean);

export function prepareSamples(form) {
  const box = form.querySelector("[data-number-list]");
  if (!box) return;
  const sent = element("input", { type: "hidden", name: box.name, value: box.value });
  const add = element("button", { type: "button", className: "btn btn-outline-primary" }, "Add");
  const list = element("ol", { className: "sample-list" });
  const summary = element("p", { className: "sample-summary" });
  const row = element("div", { className: "sample-row" });
  const pad = element("div", { className: `sample-pad ${box.matches(".is-invalid") ? "is-invalid" : ""}` }, row, summary, list);
  let samples = [];
  summary.setAttribute("aria-live", "polite");
  box.removeAttribute("name");
  Object.assign(box, { inputMode: "decimal", enterKeyHint: "next" });
  box.replaceWith(pad);
  row.append(box, add, sent);

  // What is still in the box counts too, so the last sample needs no Add.
  function show() {
    const all = [...samples, ...wordsOf(box.value)];
    const unread = all.find((sample) => !NUMBER.test(sample));
    sent.value = all.join(" ");
    box.dataset.typed = all.length && !unread ? `${all.join(", ")} (average ${average(all)})` : sent.value;
    box.placeholder = `Sample ${samples.length + 1}`;
    summary.textContent = unread ? `“${unread}” is not one number.` : inWords(all, suggested(form));
    summary.classList.toggle("error", Boolean(unread));
  }

  function change(changed) {
    samples = changed;
    list.replaceChildren(...samples.map(chip));
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function chip(sample, place) {
    const button = element("button", { type: "button", onclick: () => change(samples.filter((_, each) => each !== place)) }, `${sample} ×`);
    button.setAttribute("aria-label", `Remove sample ${place + 1}, ${sample}`);
    return element("li", {}, button);
  }

  function take() {
    const typed = wordsOf(box.value);
    if (typed.every((sample) => NUMBER.test(sample))) {
      box.value = "";
      change([...samples, ...typed]);
    }
    box.focus();
  }

  function startFromSent() {
    samples = wordsOf(sent.value);
    box.value = "";
    list.replaceChildren(...samples.map(chip));
    show();
  }

  add.addEventListener("click", take);
  add.addEventListener("mousedown", (event) => event.preventDefault()); // or the keypad would close
  box.addEventListener("input", show);
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    take();
  });
  form.addEventListener("change", show);
  form.addEventListener("windrow:restored", startFromSent);
  startFromSent();
}

// For the eye only. The server works the appraisal out again, exactly.
function average(samples) {
  const sum = samples.reduce((total, sample) => total + Number(sample), 0);
  return (sum / samples.length).toLocaleString("en-US", { maximumFractionDigits: 2 });
}

// The office's number for the whole field. A part's depends on its acres.
function suggested(form) {
  if (form.elements.acres.value) return 0;
  return Number(document.querySelector(`[data-samples-for="${CSS.escape(form.elements.line.value)}"]`)?.dataset.samples ?? 0);
}

function inWords(samples, wanted) {
  if (!samples.length) return wanted ? `Take ${plural(wanted, "sample")}.` : "";
  const more = wanted > samples.length ? ` Take ${wanted - samples.length} more, or say why below.` : "";
  return `${plural(samples.length, "sample")}, average ${average(samples)}.${more}`;
}
