// The member list of the group that is open: filtered, shown a page at a time, and saved as CSV.

const memberSection = byId("members"), filter = memberSection.querySelector("input");
const rowsPerPage = 100;
let list; // the open group's label and size, its entries, those that pass the filter, and how many of them are shown

// Returns the list's columns. Each gives a vertex's texts, which are several only for the communities of a cover.
function columnsOf(index) {
  const ofCommunities = (text) => (entry) => index.communitiesOf(entry).map(text);
  return [
    { name: "vertex", texts: (entry) => [index.names[entry]] },
    { name: "community", texts: ofCommunities((community) => index.label(community)) },
    ...index.paths ? [{ name: "path", texts: ofCommunities((community) => index.paths[community]) }] : [],
    ...(index.attributes ?? []).map(({ name, values, of }) => ({ name, texts: (entry) => [values[of[entry]]] })),
  ];
}

async function listMembers(id, label, size) {
  const index = await loadIndex(), entries = await loadMembers(id);
  if (id !== wanted) return;
  list = { index, label, size, entries, columns: columnsOf(index) };
  memberSection.querySelector("h2").replaceChildren(...id === wholeGraph ? ["All vertices"] : ["Members of community ", isolated(label)]);
  memberSection.querySelector("thead").replaceChildren(element("tr", {}, ...list.columns.map(({ name }) => element("th", {}, isolated(name)))));
  memberSection.hidden = false;
  filter.value = "";
  applyFilter();
}

// A row passes if its name contains the text, or another of its cells is the text.
function applyFilter() {
  const query = fold(filter.value.trim()), others = list.columns.slice(1), isQuery = remembered((text) => fold(text) === query);
  const passes = (entry) => list.index.folded[entry].includes(query) || others.some(({ texts }) => texts(entry).some(isQuery));
  list.passed = query ? list.entries.filter(passes) : list.entries;
  list.shown = 0;
  memberSection.querySelector("tbody").replaceChildren();
  showMoreMembers();
}

function memberRow(entry) {
  const button = element("button", { onclick: () => reveal(entry) }, isolated(list.index.names[entry]));
  const cells = list.columns.slice(1).map(({ texts }) => element("td", {}, isolated(texts(entry).join(", "))));
  return element("tr", {}, element("th", { scope: "row" }, button), ...cells);
}

function showMoreMembers() {
  const { entries, passed, size } = list, rows = passed.slice(list.shown, list.shown + rowsPerPage).map(memberRow);
  memberSection.querySelector("tbody").append(...rows);
  list.shown += rows.length;
  byId("more").hidden = list.shown === passed.length;
  let status = `${grouped(list.shown)} of ${grouped(passed.length)} shown.`;
  if (passed !== entries) status += ` The filter leaves out ${grouped(entries.length - passed.length)}.`;
  if (entries.length < size) status += ` This page knows only ${grouped(entries.length)} of the ${grouped(size)}. ${packed.lookUp}`;
  memberSection.querySelector("[role=status]").textContent = status;
}

// Quotes a cell, and keeps a spreadsheet from running it as a formula, as the command's own CSV does.
function csvCell(text) {
  const isFormula = /^'*[=+\-@\t\r]/.test(text) && !/^-\d+$/.test(text);
  return isFormula || /[",;\r\n]|^\s|\s$/.test(text) ? `"${isFormula ? "'" : ""}${text.replaceAll('"', '""')}"` : text;
}

// A vertex has a row for each of its communities, so that the command can read the file again.
function csvRows(entry) {
  const cells = list.columns.map(({ texts }) => texts(entry));
  return Array.from({ length: Math.max(1, cells[1].length) }, (_, row) => cells.map((texts) => texts[row] ?? texts[0] ?? ""));
}

function saveMembers() {
  const rows = [list.columns.map(({ name }) => name), ...list.passed.flatMap(csvRows)];
  const text = rows.map((row) => row.map(csvCell).join(",") + "\n").join("");
  const file = new Blob(["\ufeff", text], { type: "text/csv" }); // Excel needs the mark to read UTF-8
  const name = list.label ? `community-${list.label.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-/, "")}` : "vertices";
  element("a", { href: URL.createObjectURL(file), download: name + ".csv" }).click();
}

filter.addEventListener("input", applyFilter);
byId("more").addEventListener("click", showMoreMembers);
byId("save").addEventListener("click", saveMembers);

