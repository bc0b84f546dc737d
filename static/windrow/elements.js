// Children are given as nodes or as text, never as markup. Empty ones are left out.

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function linkButton(words, onclick) {
  return element("button", { type: "button", className: "btn btn-link p-0", onclick }, words);
}

export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
