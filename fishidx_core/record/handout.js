// The largest type at which everything fits on one page.
const sheet = document.querySelector("main");
for (let size = 16; size >= 6 && sheet.offsetHeight > 960; size -= 0.25) sheet.style.fontSize = `${size}px`;
