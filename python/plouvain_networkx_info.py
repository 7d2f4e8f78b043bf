"""What networkx shows of the backend. It stands outside the package: networkx always loads it."""

from __future__ import annotations

LOUVAIN = "Runs in parallel. Every community is connected, and the largest comes first."
LEIDEN = LOUVAIN + " `theta` has no effect."
DECLINED = "\nNegative weights, and a resolution that is not above 0, are left to networkx."


def backend_info() -> dict[str, object]:
    notes = {"louvain": LOUVAIN, "leiden": LEIDEN}
    return {
        "backend_name": "plouvain",
        "project": "plouvain",
        "package": "plouvain",
        "short_summary": "Parallel Louvain and Leiden community detection.",
        "functions": {
            f"{method}_{result}": {"additional_docs": note + DECLINED}
            for method, note in notes.items() for result in ("communities", "partitions")
        },
    }
