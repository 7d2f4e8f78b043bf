"""Parallel Louvain and Leiden community detection.

    >>> import plouvain
    >>> plouvain.detect([(0, 1), (1, 2), (0, 2), (3, 4)]).membership.tolist()
    [0, 0, 0, 1, 1]

Each call runs the plouvain program as a child process. Keywords are its flags, with
underscores for dashes: `plouvain help detect` lists them.
"""

from ._anndata import leiden, louvain
from ._commands import describe, detect, report, scales, score
from ._groups import cohesive, local, overlap, project
from ._process import PlouvainError, PlouvainWarning, UsageError
from ._results import Cover, Description, Report, Result, Scales
from ._version import __version__

__all__ = [
    "Cover", "Description", "PlouvainError", "PlouvainWarning", "Report", "Result", "Scales", "UsageError",
    "__version__", "cohesive", "describe", "detect", "leiden", "local", "louvain", "overlap", "project",
    "report", "scales", "score",
]
