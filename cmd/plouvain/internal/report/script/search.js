// The search for a vertex, and its list of matches.

const search = byId("search"), input = search.querySelector("input"), matches = byId("matches");
const maxMatches = 10;

function notFound(index) {
  if (index.isComplete) return "No vertex has that name.";
  return `That name is not among the ${grouped(index.names.length)} of ${grouped(packed.vertices)} vertices that this page knows. ${packed.lookUp}`;
}

function choose(entry) {
  matches.hidden = true;
  reveal(entry);
}

function matchItem(index, entry) {
  const communities = index.communitiesOf(entry);
  const where = communities.length === 1 ? "community " + index.shownLabel(communities[0]) : `${grouped(communities.length)} communities`;
  const properties = { tabIndex: -1, onclick: () => choose(entry) };
  return element("li", {}, element("button", properties, isolated(index.names[entry]), element("span", {}, where)));
}

// Lists the matches, and returns the entries that the text names. A name that differs in case or
// accents counts only if the page knows that no vertex has the very name.
async function listMatches() {
  const index = await loadIndex(), note = (text) => element("li", { className: "more" }, text);
  matches.hidden = !input.value.trim() || !search.contains(document.activeElement);
  if (matches.hidden) return [];
  const { exact, equal, starting, containing } = index.match(input.value);
  const entries = exact.concat(equal, starting, containing), named = exact.length > 0 || !index.isComplete ? exact : equal;
  matches.replaceChildren(...entries.slice(0, maxMatches).map((entry) => matchItem(index, entry)));
  if (named.length === 0) matches.prepend(note(notFound(index) + (entries.length > 0 ? " These contain it:" : "")));
  if (entries.length > maxMatches) matches.append(note(`and ${grouped(entries.length - maxMatches)} more`));
  return named;
}

input.addEventListener("input", listMatches);

search.addEventListener("keydown", async (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    if (matches.hidden) await listMatches();
    const stops = [input, ...matches.querySelectorAll("button")];
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Escape") {
    input.focus();
    matches.hidden = true;
  } else if (event.key === "Enter" && event.target === input && !event.isComposing) {
    const named = await listMatches();
    if (named.length === 1) choose(named[0]);
  }
});

// Safari gives a clicked button no focus, so a press on the list must leave the focus where it is.
matches.addEventListener("mousedown", (event) => event.preventDefault());
search.addEventListener("focusout", (event) => {
  if (!search.contains(event.relatedTarget)) matches.hidden = true;
});

addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.matches?.("input[type=search]")) return;
  event.preventDefault();
  input.focus();
  input.select();
});

