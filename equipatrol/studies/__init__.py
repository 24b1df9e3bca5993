"""A territory and its scenarios in one versioned file. docs/formats.md describes it."""

from equipatrol.studies.saving import open_study, save_study
from equipatrol.studies.study import Study

__all__ = ["Study", "open_study", "save_study"]
