// Shows what a click asks for at once, if the server has sent it ahead. The server's own run then confirms it.

const PATIENCE_MILLISECONDS = 5000;

const parts = () => [...document.querySelectorAll("[data-part]")];

function optionChosen({ type, target, key }) {
  const box = document.activeElement;
  if (box?.role !== "combobox") return null;
  const marked = key === "Enter" ? document.getElementById(box.getAttribute("aria-activedescendant")) : null;
  const option = type === "click" ? target.closest('[role="option"]') : marked;
  return option && `${box.ariaLabel}: ${option.textContent}`;
}

function clicked(event) {
  if (event.type === "pointclick") return `point ${event.detail}`;
  const row = event.type === "click" && event.target.closest("[data-model]");
  return row ? `row ${row.dataset.model}` : optionChosen(event);
}

export default function ({ parentElement, data: { run, scenes } }) {
  // Scenes from an earlier run may be those of other data or settings.
  const current = () => parts().every((part) => part.dataset.run === run);
  let waiting;

  function grant(wish) {
    const scene = scenes.find(({ wishes }) => wishes.includes(wish));
    if (!scene || !current()) return;
    for (const part of parts()) part.show(scene.parts[part.dataset.part]);
    // If the server never hears, the page goes back to what it last said.
    clearTimeout(waiting);
    waiting = setTimeout(() => current() && parts().forEach((part) => part.show()), PATIENCE_MILLISECONDS);
  }

  // A slider or a switch has the focus and its new value only once Streamlit has had the event.
  function readInput() {
    const { type, ariaLabel, value, checked } = document.activeElement ?? {};
    if (type === "range") grant(`${ariaLabel}: ${value}`);
    if (type === "checkbox") grant(`${ariaLabel}: ${checked ? "on" : "off"}`);
  }

  parentElement.listening?.abort();
  const listening = (parentElement.listening = new AbortController());
  const listen = (types, listener) =>
    types.forEach((type) => document.addEventListener(type, listener, { capture: true, signal: listening.signal }));
  listen(["click", "keydown", "pointclick"], (event) => grant(clicked(event)));
  listen(["keydown", "pointerup", "change"], () => requestAnimationFrame(readInput));
  return () => listening.abort();
}
