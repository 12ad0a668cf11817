// The largest type at which everything fits on one page. Below 12 pixels the pictures shrink with it.
const sheet = document.querySelector("main");
for (let size = 16; size >= 6 && sheet.offsetHeight > 960; size -= 0.25) {
  sheet.style.fontSize = `${size}px`;
  sheet.style.setProperty("--picture", 0.55 * Math.min(1, size / 12));
}
