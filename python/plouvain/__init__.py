"""Parallel Louvain and Leiden community detection.

    >>> import plouvain
    >>> plouvain.detect([(0, 1), (1, 2), (0, 2), (3, 4)]).membership.tolist()
    [0, 0, 0, 1, 1]

Each call runs the plouvain program as a child process. Keywords are its flags, with
underscores for dashes: `plouvain help detect` lists them.
"""

from ._anndata import leiden, louvain
from ._commands import detect, overlap, report, score
from ._process import PlouvainError, PlouvainWarning, UsageError
from ._results import Cover, Report, Result
from ._version import __version__

__all__ = [
    "Cover", "PlouvainError", "PlouvainWarning", "Report", "Result", "UsageError", "__version__",
    "detect", "leiden", "louvain", "overlap", "report", "score",
]
