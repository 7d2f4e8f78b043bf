"""Rewords the program's messages for a caller who gave keywords and objects, not flags and files."""

from __future__ import annotations

import re

SWITCHES = frozenset((
    "balanced", "bipartite", "cover", "directed", "groups", "header", "include_self", "levels",
    "no_formula_guard", "no_level_scores", "quiet", "sort_names", "truth_groups", "unweighted",
))

# The word after a flag is its value if it is a number, a placeholder such as NAME, or one of these.
CHOICES = frozenset("""
    abs adjacency adjlist auto average best bipartite chunks clique-percolation cnm collapse colour compact
    complete cpm csv default drop edgeindex edgelist ego-splitting equal fast girvan-newman incidence keep
    leiden linkage louvain modularity sequential signed single spectral spread stable sum tsv walktrap
    wu-huberman
""".split())

COLUMN = r"""(?:"[^"]*"|'[^']*'|[^\s,;()]*[^\s,;().])"""
PARTS = re.compile(
    r'"--(?P<quoted>[a-z][a-z-]*)"'
    r'|"(?:[^"\\]|\\.)*"'  # the caller's data, which stays as it is
    rf"|(?P<ends>--source (?!and |or ){COLUMN} --target {COLUMN}(?: --weight {COLUMN})?)"
    r'|(?<![\w-])--(?P<flag>[a-z][a-z-]*)(?: (?P<word>"[^"]*"|\w(?:[\w.-]*\w)?))?(?P<more>(?= --[a-z]))?'
)

# The files that this package writes for the program, and the place in one.
SCRATCH_FILE = re.compile(
    r"(?<![\w/\\.-])(?P<role>graph|partition|truth|initial|fixed|attributes|seeds)"
    r"\.scratch\.(?P<kind>\w+)(?::(?P<line>\d+))?"
)


def reword(message: str) -> str:
    message = re.sub(r"^unknown flag\b", "unknown keyword", message)
    return PARTS.sub(as_keywords, SCRATCH_FILE.sub(as_argument, message))


def as_argument(match: re.Match[str]) -> str:
    if match["line"] is None:
        return match["role"]
    row = int(match["line"]) - (match["kind"] == "tsv")  # a text has a line for the headings
    return f"{match['role']}, row {row}" if row else match["role"]


def as_keywords(match: re.Match[str]) -> str:
    if match["quoted"]:
        return '"' + match["quoted"].replace("-", "_") + '"'
    if match["ends"]:
        columns = re.findall(rf"--(\w+) ({COLUMN})", match["ends"])
        return ", ".join(f"{role}={literal(column)}" for role, column in columns)
    if match["flag"] in (None, "help"):
        return match[0]
    keyword, word = match["flag"].replace("-", "_"), match["word"]
    rest, comma = (f" {word}" if word else ""), ("" if match["more"] is None else ",")
    if keyword == "no_header":
        return "header=False" + (rest or comma)
    if keyword in SWITCHES:
        return f"{keyword}=True" + (rest or comma)
    if word and (word[0].isdigit() or word[0] == '"' or word.isupper() or word in CHOICES):
        return f"{keyword}={word if word.isupper() else literal(word)}{comma}"
    return f"{keyword}={rest}"


def literal(word: str) -> str:
    return word if word[0] in "\"'" or re.fullmatch(r"[\d.]+(e-?\d+)?", word) else f'"{word}"'
