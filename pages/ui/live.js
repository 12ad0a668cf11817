// Markup with buttons. All of its text has been escaped by the server.

function show(part, markup) {
  if (markup === part.markup) return;
  const focused = part.contains(document.activeElement) && document.activeElement.dataset.model;
  part.innerHTML = part.markup = markup;
  if (focused) part.querySelector(`[data-model="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

function mountMarkup({ parentElement, data, setTriggerValue }) {
  const part = parentElement.querySelector(".live") ?? parentElement.appendChild(document.createElement("div"));
  part.className = "live";
  show(part, data.markup);
  part.onclick = ({ target }) => {
    const button = target.closest("[data-press]");
    if (button) setTriggerValue("pressed", button.dataset.press);
  };
}

export default (component) => (component.data.figure ? mountChart(component) : mountMarkup(component));
