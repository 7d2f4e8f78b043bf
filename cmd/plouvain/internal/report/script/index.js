// The vertices that the page knows. An entry is a vertex's position among them.

const sameLetter = new Intl.Collator("en", { sensitivity: "base", usage: "sort" });
const alphabet = [..."abcdefghijklmnopqrstuvwxyz"];
const spellings = [...alphabet, ...alphabet.flatMap((first) => alphabet.map((second) => first + second))];

// Spells a letter such as ß, ø or æ in the plain letters that the collator takes it for.
const spell = remembered((letter) => spellings.find((plain) => sameLetter.compare(plain, letter) === 0) ?? letter);

// Removes case and accents. Comparing whole names with the collator would be slow, and find no parts of them.
function fold(text) {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  const bare = text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().replaceAll("ς", "σ");
  return bare.replace(/(?![a-z])\p{Script=Latin}/gu, spell);
}

class Index {
  #folded;

  constructor(columns) {
    Object.assign(this, columns);
    let name = "", start = 0;
    this.names = this.endings.map((ending, entry) => name = name.slice(0, this.kept[entry]) + ending);
    this.starts = [0, ...this.counts.map((count) => start += count)];
    this.entries = [...this.names.keys()];
    this.isComplete = this.names.length === packed.vertices;
  }

  get folded() { return this.#folded ??= this.names.map(fold); }

  communitiesOf(entry) { return this.communities.slice(this.starts[entry], this.starts[entry + 1]); }

  label(community) { return this.labels[community] ?? String(community); }

  // What the drawings call a community.
  shownLabel(community) { return this.paths?.[community] ?? this.label(community); }

  // The part of the whole graph that holds a community.
  top(community) { return this.tops?.[community] ?? community; }

  // Returns the entries whose names are the query, are it but for case and accents, start with it, and contain it.
  match(query) {
    const folded = fold(query.trim()), found = { exact: [], equal: [], starting: [], containing: [] };
    this.folded.forEach((name, entry) => {
      const at = name.indexOf(folded);
      if (at < 0) return;
      if (this.names[entry] === query || this.names[entry] === query.trim()) found.exact.push(entry);
      else if (name === folded) found.equal.push(entry);
      else (at === 0 ? found.starting : found.containing).push(entry);
    });
    return found;
  }
}

const loadIndex = remembered(async () => new Index(await unpack(packed.index)));

// Returns a group's entries in increasing order, which is also the order of the parts in its view.
const loadMembers = remembered(async (id) => {
  const index = await loadIndex(), above = parentOf(id), part = Number(id.match(/\d*$/));
  if (id === wholeGraph) return index.entries;
  if (above === wholeGraph) return index.entries.filter((entry) => index.communitiesOf(entry).some((c) => index.top(c) === part));
  const { parts } = await loadView(above);
  return (await loadMembers(above)).filter((_, position) => parts[position] === part);
});

// Returns the smallest group that the page has for a vertex. Only that last one may not open.
async function placeOf(entry) {
  const index = await loadIndex(), [community] = index.communitiesOf(entry);
  if (community === undefined) return wholeGraph;
  let id = wholeGraph + index.top(community);
  while (opens(id)) {
    const { parts } = await loadView(id);
    if (!parts) break;
    id += "." + parts[(await loadMembers(id)).indexOf(entry)];
  }
  return id;
}

