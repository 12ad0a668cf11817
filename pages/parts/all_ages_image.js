// Both pictures as one PNG, with the sources' names under them.

async function downloadImage(root, pictures, sources, simulated) {
  const style = getComputedStyle(root), em = parseFloat(style.fontSize);
  const paper = style.getPropertyValue("--st-background-color");
  // An image can't reach the page's font file.
  const font = 'Calibri, "Arial Narrow", sans-serif';
  const sheet = shape(null, "svg", { color: style.color, style: `--st-background-color: ${paper}`, "font-family": font });
  shape(sheet, "rect", { width: "100%", height: "100%", fill: paper });
  let width = em, height = 0;
  for (const picture of pictures) {
    shape(sheet, "g", { transform: `translate(${width} ${2 * em})` }).append(...picture.cloneNode(true).children);
    width += picture.clientWidth + em;
    height = Math.max(height, picture.clientHeight + 3 * em);
  }
  let x = em;
  for (const source of sources) {
    const length = (0.6 * source.name.length + 2) * em;
    if (x > em && x + length > width) [x, height] = [em, height + 1.4 * em];
    mark(sheet, [x + 0.4 * em, height], source, 0.35 * em);
    write(sheet, [x + 1.1 * em, height], source.name, 0.9 * em, { "text-anchor": "start" });
    x += length;
  }
  height += 1.2 * em;
  attach(null, sheet, { width, height });

  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(sheet))}`;
  await image.decode();
  const canvas = element(null, "canvas", { width: Math.round(2 * width), height: Math.round(2 * height) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  const name = `${simulated ? "simulated_" : ""}ages_in_every_year.png`;
  element(null, "a", { href: canvas.toDataURL(), download: name }).click();
}
