// The words on the first screen that are cut short, or that run out of the box that shows them.
() => {
  const SLACK = 2;
  // These scroll on purpose: the page, and the sidebar.
  const SCROLLS = '[data-testid="stMain"], [data-testid="stSidebarContent"]';
  const onScreen = (box) => box.width > 1 && box.top < innerHeight && box.right > 0;
  const shown = (part) => part.checkVisibility({ opacityProperty: true, visibilityProperty: true });

  function isCut(line, part) {
    for (let holder = part; holder !== document.body; holder = holder.parentElement) {
      const { overflowX, overflowY, display } = getComputedStyle(holder);
      const box = holder.getBoundingClientRect();
      if (display === "contents" || display === "inline" && !(holder instanceof SVGSVGElement)) continue;
      if (box.width <= 1) return false; // For screen readers.
      if (overflowX !== "visible" && (line.left < box.left - SLACK || line.right > box.right + SLACK)) return true;
      if (holder.matches(SCROLLS)) return false;
      const inset = line.height / 5; // A line's box is taller than its letters.
      if (overflowY !== "visible" && (line.top + inset < box.top || line.bottom - inset > box.bottom)) return true;
    }
    return line.right > innerWidth;
  }

  const cut = [];
  const texts = document.createTreeWalker(document.querySelector('[data-testid="stApp"]'), NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const [text, range] = [texts.currentNode, document.createRange()];
    if (!text.data.trim() || !shown(text.parentElement)) continue;
    range.selectNode(text);
    const lines = [...range.getClientRects()].filter(onScreen);
    if (lines.some((line) => isCut(line, text.parentElement))) cut.push(text.data);
  }
  for (const field of document.querySelectorAll("input")) {
    if (field.value === document.querySelector(".heading .stock")?.textContent) continue; // It is whole there.
    const tooLong = field.scrollWidth > field.clientWidth + SLACK;
    if (tooLong && shown(field) && onScreen(field.getBoundingClientRect()) && field.clientWidth > 20) cut.push(field.value);
  }
  return cut;
}
