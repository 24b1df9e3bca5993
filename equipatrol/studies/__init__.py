"""A territory and its scenarios in one versioned file. docs/formats.md describes it."""

from equipatrol.studies.archive import (
    add_scenario,
    open_study,
    save_study,
    study_from_bytes,
    study_to_bytes,
)
from equipatrol.studies.study import SUFFIX, Study

__all__ = [
    "SUFFIX",
    "Study",
    "add_scenario",
    "open_study",
    "save_study",
    "study_from_bytes",
    "study_to_bytes",
]
