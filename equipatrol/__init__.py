"""Patrol sectors that are fair to places and to population groups."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equipatrol.exports import write_results
    from equipatrol.model.result import Result, Scorecard
    from equipatrol.model.scenario import Progress, Scenario
    from equipatrol.model.settings import Settings
    from equipatrol.planning.scoring import evaluate, frontier, result_at
    from equipatrol.planning.solving import solve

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

_MODULES = (
    "model.settings",
    "model.scenario",
    "model.result",
    "planning.scoring",
    "planning.solving",
    "exports",
)


def __getattr__(name: str) -> object:
    """Imports on first use, so that `equipatrol --help` need not load the libraries."""
    if name in __all__:
        for module in _MODULES:
            names = vars(importlib.import_module(f"{__name__}.{module}"))
            if name in names:
                return names[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
