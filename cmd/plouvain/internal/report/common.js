"use strict";
// What both pages need: unpacking, matching names, and sorting the table of communities.
// A vertex's name only ever reaches a page as textContent.

const byId = (id) => document.getElementById(id);
const packed = JSON.parse(byId("packed").textContent);

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

const fold = (text) => /^[ -~]*$/.test(text) ? text.toLowerCase() : text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();

// Exact names come first, then equal ones but for case and accents, then prefixes.
function rankMatches(index, query) {
  const folded = fold(query), ranks = [[], [], [], []];
  index.folded.forEach((name, entry) => {
    const at = name.indexOf(folded);
    if (at >= 0) ranks[index.names[entry] === query ? 0 : name === folded ? 1 : at === 0 ? 2 : 3].push(entry);
  });
  return ranks.flat();
}

function nothingFound() {
  const { indexed, vertices } = byId("packed").dataset;
  if (indexed === vertices) return "No vertex has that name.";
  return `Not among the ${Number(indexed).toLocaleString("en")} vertices that this page knows.`;
}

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
