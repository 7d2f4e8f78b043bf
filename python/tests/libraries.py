import importlib
import importlib.util
from typing import Any

import pytest


def optional(module: str) -> Any:
    """Import a module, or skip the test if its library is not installed.

    Unlike pytest.importorskip, it fails the test if the library is installed and does not import.
    """
    library = module.partition(".")[0]
    if importlib.util.find_spec(library) is None:
        pytest.skip(f"needs {library}")
    return importlib.import_module(module)
