// Sorts the table of communities by the heading that was clicked.

const collator = new Intl.Collator("en", { numeric: true });

// Undefined figures go last in either direction.
function compareCells(a, b, sign) {
  if (!a.dataset.key) return sign * collator.compare(a.textContent, b.textContent);
  const x = Number(a.dataset.key), y = Number(b.dataset.key);
  return isNaN(x) - isNaN(y) || sign * (x - y) || 0;
}

const table = byId("communities"), headings = [...table.tHead.rows[0].cells];
headings.forEach((heading, column) => heading.addEventListener("click", () => {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1, body = table.tBodies[0];
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((a, b) => compareCells(a.cells[column], b.cells[column], sign)));
}));
