// Swaps the views that were drawn in advance, and says which vertex is marked.

const stage = byId("stage"), found = byId("found"), wholeGraphMarkup = stage.innerHTML;
const maxNamedCommunities = 12;
let wanted = wholeGraph;

function linkGroups(container) {
  for (const link of container.querySelectorAll("[data-group]")) {
    if (opens(link.dataset.group)) link.setAttribute("href", "#" + link.dataset.group);
    else link.classList.add("closed");
  }
}

function listShownMembers() {
  return listMembers(wanted, stage.querySelector(".trail b bdi")?.textContent, Number(stage.firstElementChild.dataset.size));
}

async function show(id) {
  wanted = id = opens(id) ? id : wholeGraph;
  const markup = id === wholeGraph ? wholeGraphMarkup : (await loadView(id)).markup;
  if (wanted !== id) return;
  stage.innerHTML = markup;
  linkGroups(stage);
  found.replaceChildren();
  stage.querySelector(".trail").focus({ preventScroll: true });
  const { top } = byId("explorer").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) byId("explorer").scrollIntoView();
  await listShownMembers();
}

function go(id) {
  const showing = show(id);
  location.hash = wanted;
  return showing;
}

function mark(disc) {
  stage.querySelector(".marked")?.classList.remove("marked");
  disc?.classList.add("marked");
}

// Returns the parts of a sentence that gives a vertex's whole name and links to its communities.
function whereIs(index, entry) {
  const communities = index.communitiesOf(entry), more = communities.length - maxNamedCommunities;
  const links = communities.slice(0, maxNamedCommunities).flatMap((community, position) => {
    const id = wholeGraph + index.top(community);
    return [position ? ", " : " ", element("a", opens(id) ? { href: "#" + id } : {}, isolated(index.shownLabel(community)))];
  });
  const noun = ["no community", "community"][communities.length] ?? "communities";
  return [isolated(index.names[entry]), ` is in ${noun}`, ...links, more > 0 ? ` and ${grouped(more)} more` : ""];
}

// Opens the smallest group that holds the vertex, and marks the vertex or its bubble.
async function reveal(entry) {
  const index = await loadIndex(), place = await placeOf(entry);
  await go(opens(place) ? place : parentOf(place));
  const dot = stage.querySelector(`[data-entry="${entry}"]`), disc = dot ?? stage.querySelector(`.bubble[data-group="${place}"]`);
  mark(disc);
  found.replaceChildren(...whereIs(index, entry), dot ? ", ringed in orange." : disc ? ", inside the disc ringed in orange." : ", but is not drawn.");
  disc?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

stage.addEventListener("click", async (event) => {
  const disc = event.target.closest(".dot, .bubble.closed");
  if (!disc) return;
  mark(disc);
  const entry = Number(disc.dataset.entry), title = disc.querySelector("title").textContent;
  if (entry >= 0) found.replaceChildren(...whereIs(await loadIndex(), entry), ".");
  else found.textContent = disc.matches(".dot") ? title : title + ". This page had no room for its drawing.";
});

// In a frame, such as a notebook's, the browser would resolve a link against the outer page.
addEventListener("click", (event) => {
  const link = event.target.closest?.("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.getAttribute("href").slice(1));
});

addEventListener("hashchange", () => {
  if ((location.hash.slice(1) || wholeGraph) !== wanted) show(location.hash.slice(1));
});

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !event.target.closest?.("#search, input[type=search]") && wanted !== wholeGraph) go(parentOf(wanted));
});

linkGroups(document);
if (opens(location.hash.slice(1))) show(location.hash.slice(1));
else listShownMembers();

