// Markup with buttons. All of its text has been escaped by the server.

const SMALLEST_TYPE = 0.62;

// Long words get smaller type rather than being cut off.
function fit(part) {
  for (const box of [...part.querySelectorAll(".said, .watch"), part]) {
    box.style.fontSize = "";
    for (let size = 0.96; box.scrollHeight > box.clientHeight + 1 && size >= SMALLEST_TYPE; size -= 0.04) {
      box.style.fontSize = `${size}em`;
    }
  }
}

function show(part, markup) {
  if (markup === part.markup) return;
  const focused = part.contains(document.activeElement) && document.activeElement.dataset.press;
  part.innerHTML = part.markup = markup;
  fit(part);
  if (focused) part.querySelector(`[data-press="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

function mountMarkup({ parentElement, data, setTriggerValue }) {
  let part = parentElement.querySelector(".live");
  if (!part) {
    part = parentElement.appendChild(Object.assign(document.createElement("div"), { className: "live" }));
    new ResizeObserver(() => fit(part)).observe(part);
    document.fonts.ready.then(() => fit(part));
  }
  show(part, data.markup);
  part.onclick = ({ target }) => {
    const button = target.closest("[data-press]");
    if (button) setTriggerValue("pressed", button.dataset.press);
  };
}

export default function (component) {
  if (!component.data.figure) return mountMarkup(component);
  // A quick second run can take Plotly off the page before the browser has run it.
  if (!window.Plotly) setTimeout(() => window.Plotly || component.setTriggerValue("no_plotly", true), 3000);
  return mountChart(component);
}
