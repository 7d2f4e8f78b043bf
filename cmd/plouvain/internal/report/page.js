"use strict";
// Swaps the views that were drawn in advance, searches, and sorts the table.
// A vertex's name only ever reaches the page as textContent.

const byId = (id) => document.getElementById(id);
const packed = JSON.parse(byId("packed").textContent);
const stage = byId("stage"), found = byId("found"), matches = byId("matches");
const search = byId("search"), input = search.querySelector("input");
const wholeGraph = "c", wholeGraphMarkup = stage.innerHTML;
const maxMatches = 10;

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// Views

const opens = (id) => Object.hasOwn(packed.views, id);
const parentOf = (id) => id.includes(".") ? id.slice(0, id.lastIndexOf(".")) : wholeGraph;

function linkGroups(container) {
  for (const link of container.querySelectorAll("[data-group]")) {
    if (opens(link.dataset.group)) link.setAttribute("href", "#" + link.dataset.group);
    else link.classList.add("closed");
  }
}

let wanted = wholeGraph;

async function show(id) {
  wanted = id = opens(id) ? id : wholeGraph;
  const markup = id === wholeGraph ? wholeGraphMarkup : await unpack(packed.views[id]);
  if (wanted !== id) return;
  stage.innerHTML = markup;
  linkGroups(stage);
  found.replaceChildren();
  stage.querySelector(".trail").focus({ preventScroll: true });
  if (byId("explorer").getBoundingClientRect().top < 0) byId("explorer").scrollIntoView();
}

addEventListener("hashchange", () => {
  if (location.hash.slice(1) !== wanted) show(location.hash.slice(1));
});

function mark(disc) {
  stage.querySelector(".marked")?.classList.remove("marked");
  disc?.classList.add("marked");
}

stage.addEventListener("click", (event) => {
  const disc = event.target.closest(".dot, .bubble.closed");
  if (!disc) return;
  mark(disc);
  found.textContent = disc.querySelector("title").textContent + (disc.matches(".dot") ? "" : ". This page had no room for its drawing.");
});

addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== input) {
    event.preventDefault();
    input.focus();
  } else if (event.key === "Escape" && !search.contains(event.target) && wanted !== wholeGraph) {
    location.hash = parentOf(wanted);
  }
});

// Search

const fold = (text) => /^[ -~]*$/.test(text) ? text.toLowerCase() : text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
let loading;

function loadIndex() {
  return loading ??= unpack(packed.index).then((text) => {
    const index = JSON.parse(text);
    let vertex = 0;
    index.vertices = (index.steps ?? []).map((step) => vertex += step);
    index.folded = (index.names ?? []).map(fold);
    return index;
  });
}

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
  return `Not among the ${Number(indexed).toLocaleString("en")} vertices of highest degree that this page knows.`;
}

async function listMatches() {
  const index = await loadIndex(), query = input.value.trim();
  const entries = query ? rankMatches(index, query) : [];
  matches.replaceChildren(...entries.slice(0, maxMatches).map((entry) => {
    const item = element("li", ""), button = element("button", "");
    button.type = "button";
    button.append(element("bdi", index.names[entry]), element("span", "community " + index.communities[entry]));
    button.addEventListener("click", () => reveal(index, entry));
    item.append(button);
    return item;
  }));
  if (entries.length === 0) matches.append(element("li", nothingFound(), "more"));
  if (entries.length > maxMatches) matches.append(element("li", `and ${(entries.length - maxMatches).toLocaleString("en")} more`, "more"));
  matches.hidden = !query;
}

// Opens the smallest group that holds the vertex, and marks the vertex or its bubble.
async function reveal(index, entry) {
  const place = index.places[entry], id = opens(place) ? place : parentOf(place);
  matches.hidden = true;
  const showing = show(id);
  location.hash = id;
  await showing;
  const disc = stage.querySelector(`[data-vertex="${index.vertices[entry]}"]`) ?? stage.querySelector(`.bubble[data-group="${place}"]`);
  mark(disc);
  found.append(element("bdi", index.names[entry]), " is in community ", element("bdi", index.communities[entry]),
    disc ? ", ringed in orange below." : ", but is not drawn on this page.");
}

input.addEventListener("focus", loadIndex);
input.addEventListener("input", listMatches);
search.addEventListener("submit", async (event) => {
  event.preventDefault();
  await listMatches();
  matches.querySelector("button")?.click();
});
search.addEventListener("keydown", (event) => {
  const stops = [input, ...matches.querySelectorAll("button")], step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Escape") {
    input.focus();
    matches.hidden = true;
  }
});
addEventListener("click", (event) => {
  if (!search.contains(event.target)) matches.hidden = true;
});

// Table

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

linkGroups(document);
if (opens(location.hash.slice(1))) show(location.hash.slice(1));
