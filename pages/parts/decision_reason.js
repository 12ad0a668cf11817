// Streamlit sends a text area only when it loses the focus, which it doesn't if Escape shuts its popover or the page
// is reloaded. So it is told that it has, at each pause in the typing and at Escape.
const PAUSE_MS = 400;
let pause;

function send(box) {
  if (box.matches(".stTextArea textarea")) box.dispatchEvent(new FocusEvent("focusout", { bubbles: true }));
}

addEventListener("keydown", ({ key, target }) => key === "Escape" && send(target), true);
addEventListener("input", ({ target }) => {
  clearTimeout(pause);
  pause = setTimeout(send, PAUSE_MS, target);
});

export default function () {}
