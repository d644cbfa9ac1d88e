// Makes elements. A string among the children becomes a text node, so it never is markup.

/** @type {(id: string) => any} */
export const byId = (id) => document.getElementById(id);

/** `properties` are those of the DOM, such as className and onclick. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const table = (head, rows) =>
  element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows));

export function fillList(list, lines) {
  list.replaceChildren(...lines.map((line) => element("li", {}, line)));
}

export function showState(badge, state) {
  if (badge.dataset.state === state) return; // a screen reader would say it again
  badge.dataset.state = state;
  badge.textContent = state.replaceAll("_", " ");
}

/** A dab of one of the theme's colours. */
export function swatch(colour) {
  const made = element("span", { className: "swatch" });
  made.style.background = `var(--${colour})`;
  return made;
}

/** Shows a card, and takes the eye and the keyboard to it. */
export function reveal(card) {
  card.hidden = false;
  card.querySelector("h2").focus({ preventScroll: true });
  card.scrollIntoView();
}
