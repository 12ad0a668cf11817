function sortBy(heading) {
  const rising = heading.getAttribute("aria-sort") !== "ascending";
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const order = (...rows) => {
    const [first, second] = rows.map((row) => row.cells[heading.cellIndex]);
    if (heading.cellIndex === 0) return first.textContent.localeCompare(second.textContent) * (rising ? 1 : -1);
    const [one, other] = [first.dataset.value, second.dataset.value];
    // Cells without a number stay last either way.
    if (one === undefined || other === undefined) return (one === undefined) - (other === undefined);
    return (one - other) * (rising ? 1 : -1);
  };
  body.append(...[...body.rows].sort(order));
}

export default function ({ setTriggerValue }) {
  // One listener for the page: assigning replaces the one from the run before.
  document.body.onclick = ({ target }) => {
    const model = target.closest("[data-model]");
    if (model) setTriggerValue("model", model.dataset.model);
    if (target.closest("[data-sort]")) sortBy(target.closest("th"));
  };
}
