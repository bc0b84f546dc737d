import { prepareForms } from "./forms.js";
import { startKeys } from "./keys.js";
import { keepPages } from "./kept-pages.js";
import { startOutbox } from "./outbox.js";

prepareForms();
startKeys();
keepPages().then(startOutbox);

if (matchMedia("(min-width: 48rem)").matches) {
  document.querySelectorAll("[data-open-when-wide]").forEach((details) => (details.open = true));
}

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    menu.open = menu.contains(event.target);
  }
});
