"""Studies on disk: opened, and replaced in one step."""

from dataclasses import replace
from itertools import chain, count
from pathlib import Path

from equipatrol.files.writing import write_atomically
from equipatrol.model.scenario import Scenario
from equipatrol.studies.archive import study_from_bytes, study_to_bytes, unpacked
from equipatrol.studies.study import Study
from geodata import InputError, Territory
from geodata.storage import territory_to_files


def open_study(path: str | Path) -> Study:
    path = Path(path)
    return study_from_bytes(_read(path), path.name)


def save_study(study: Study, path: str | Path) -> None:
    """Replace `path` in one step. A damaged, newer or foreign file there is never replaced."""
    path = Path(path)
    if path.exists():
        try:
            unpacked(_read(path), path.name)
        except InputError as fault:
            raise InputError(f"{fault} To save this study, choose another name.") from fault
    write_atomically(path, study_to_bytes(study))


def add_scenario(path: Path, territory: Territory, name: str, scenario: Scenario) -> str:
    """Keep a scenario in the study at `path`, which may be new. Returns the name that it got."""
    study = study_for(path, territory)
    names = chain([name], (f"{name} ({copy})" for copy in count(2)))
    free = next(each for each in names if each not in study.scenarios)
    save_study(replace(study, scenarios={**study.scenarios, free: scenario}), path)
    return free


def study_for(path: Path, territory: Territory) -> Study:
    """The study at `path` if it is of this territory, or a new one where there is no file."""
    if not path.exists():
        return Study(territory, name=path.stem)
    study = open_study(path)
    if territory_to_files(study.territory) != territory_to_files(territory):
        raise InputError(
            f"{path.name} is a study of other areas, columns or shift lengths. Give the same "
            "options as when it was made, or choose another name for this study."
        )
    return study


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
