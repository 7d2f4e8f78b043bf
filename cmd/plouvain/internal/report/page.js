// The page of a partition: swaps the views that were drawn in advance, and searches.

const stage = byId("stage"), found = byId("found"), matches = byId("matches");
const search = byId("search"), input = search.querySelector("input");
const wholeGraph = "c", wholeGraphMarkup = stage.innerHTML;
const maxMatches = 10;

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

linkGroups(document);
if (opens(location.hash.slice(1))) show(location.hash.slice(1));
