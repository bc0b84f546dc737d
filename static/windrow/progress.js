// While an import runs, its part of the page is fetched again each second.

const PAUSE = 1000;

async function refresh() {
  const shown = document.querySelector("#job[data-running]");
  if (!shown) return;
  try {
    const response = await fetch(location.pathname);
    if (response.redirected) return location.reload(); // the sign-in has ended
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    shown.replaceWith(page.querySelector("#job") ?? shown);
  } catch {
    // There is no signal just now, and the next try may have one.
  }
  setTimeout(refresh, PAUSE);
}

setTimeout(refresh, PAUSE);
