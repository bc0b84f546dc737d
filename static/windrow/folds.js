// Parts of a page that are folded on a phone, and menus that close when something else is touched.

export function prepareFolds() {
  const wide = matchMedia("(min-width: 48rem)");
  if (wide.matches) openAll();
  wide.addEventListener("change", () => {
    if (wide.matches) openAll();
  });
  addEventListener("beforeprint", openAll);
  addEventListener("hashchange", openTarget);
  openTarget();

  document.addEventListener("click", (event) => {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      menu.open = menu.contains(event.target);
    }
  });
}

function openAll() {
  for (const details of document.querySelectorAll(".fold, [data-open-when-wide]")) details.open = true;
}

function openTarget() {
  const target = document.getElementById(location.hash.slice(1));
  const fold = target?.closest(".fold");
  if (!fold) return;
  fold.open = true;
  target.scrollIntoView();
}
