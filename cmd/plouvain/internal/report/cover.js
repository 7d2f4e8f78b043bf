// The page of a cover: a search puts the vertices that match in the table of vertices.

const input = document.querySelector("#search input"), found = byId("found");
const vertices = byId("vertices").tBodies[0], firstRows = [...vertices.rows];
const maxMatches = 50, colours = 10;
const grouped = (count) => Number(count).toLocaleString("en");
let loading;

function loadIndex() {
  return loading ??= unpack(packed).then((text) => {
    const index = JSON.parse(text);
    index.folded = index.names.map(fold);
    return index;
  });
}

function vertexRow(index, entry) {
  const row = element("tr", ""), name = element("th", ""), which = element("td", "");
  const count = index.counts[entry], communities = index.communities[entry];
  name.append(element("bdi", index.names[entry]));
  for (const community of communities) {
    const tag = element("span", "", "tag");
    tag.append(element("i", "", `swatch k${community % colours}`), element("bdi", index.labels[community] ?? community));
    which.append(tag);
  }
  if (count > communities.length) which.append(` and ${grouped(count - communities.length)} more`);
  row.append(name, element("td", grouped(count), "number"), which);
  return row;
}

async function listMatches() {
  const index = await loadIndex(), query = input.value.trim();
  const entries = query ? rankMatches(index, query) : [];
  vertices.replaceChildren(...query ? entries.slice(0, maxMatches).map((entry) => vertexRow(index, entry)) : firstRows);
  found.textContent = "";
  if (query && entries.length === 0) found.textContent = nothingFound();
  if (entries.length > maxMatches) found.textContent = `The first ${maxMatches} of ${grouped(entries.length)} matches.`;
}

input.addEventListener("focus", loadIndex);
input.addEventListener("input", listMatches);

document.querySelector(".dot")?.closest("svg").addEventListener("click", (event) => {
  const dot = event.target.closest(".dot");
  if (!dot) return;
  const caption = dot.closest("figure").querySelector("figcaption");
  (caption.querySelector("b") ?? caption.appendChild(element("b", ""))).textContent = " " + dot.querySelector("title").textContent;
});
