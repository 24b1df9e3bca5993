"""Patrol sectors that are fair to places and to population groups."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equipatrol.exports import write_results
    from equipatrol.result import Result, Scorecard
    from equipatrol.scenario import Progress, Scenario
    from equipatrol.scoring import evaluate, frontier, result_at
    from equipatrol.settings import Settings
    from equipatrol.solving import solve

__all__ = [
    "Progress",
    "Result",
    "Scenario",
    "Scorecard",
    "Settings",
    "evaluate",
    "frontier",
    "result_at",
    "solve",
    "write_results",
]

_MODULES = ("settings", "scenario", "result", "scoring", "solving", "exports")


def __getattr__(name: str) -> object:
    """Imports on first use, so that `equipatrol --help` need not load the libraries."""
    if name in __all__:
        for module in _MODULES:
            names = vars(importlib.import_module(f"{__name__}.{module}"))
            if name in names:
                return names[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
