"""Importing the optional dependencies, with the install command where one is missing."""

import importlib
from types import ModuleType

from fixed_format_io.errors import InputError

_EXTRA_OF = {"matplotlib": "plot", "pyproj": "geo", "rasterio": "geo"}


def require(module: str) -> ModuleType:
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"this needs {package}, which is not installed; run: pip install {package} "
            f'(or pip install ".[{_EXTRA_OF[package]}]" in a clone of legacy-port)'
        ) from None
