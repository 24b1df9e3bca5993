"""Where the analyst is in a study: all that is saved beside its territory and scenarios."""

import hashlib
import json
from collections.abc import Container
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from equipatrol.jobs.folder import Request, Table
from equipatrol.model.scenario import Scenario, settings_from_json
from equipatrol.model.settings import Settings
from equipatrol.planning.editing import History, history_from_json
from equipatrol.studies import Study
from equipatrol.studies.checks import check_scenario
from geodata import Territory
from geodata.text import counted

_USUAL_SECTORS = 6
# The first time budget, from so many areas up. Left to itself, a city's search takes minutes.
_SECONDS_FROM_AREAS = {1500: 60.0, 400: 30.0, 100: 10.0}
_SETTING_NAMES = {
    "sectors": "number of sectors",
    "shift_minutes": "shift length",
    "current": "sectors in use",
    "compactness": "compact shape",
    "sharing": "shared areas",
    "max_moves": "limit on moves",
    "max_contact": "ceiling on contact",
    "closed_sectors": "locks",
    "all_shifts": "one map for all shifts",
}


@dataclass
class Choices:
    """What the pages show and the next solve will use.

    shown: the name of the scenario on the pages.
    histories: hand edits, by scenario name.
    tables: what side jobs found, by the name of their request.
    other_periods: counts by area from another period, by shift.
    """

    settings: Settings
    shown: str | None = None
    histories: dict[str, History] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    other_periods: dict[str, dict[str, float]] = field(default_factory=dict)


def first_settings(territory: Territory) -> Settings:
    """The first shift, with as many patrols as the configuration in use nearest the usual."""
    sizes = {name: len(sectors) for name, sectors in territory.current.items()}
    current = min(sizes, key=lambda name: abs(sizes[name] - _USUAL_SECTORS), default=None)
    areas = len(territory.shapes)
    budgets = (seconds for least, seconds in _SECONDS_FROM_AREAS.items() if areas >= least)
    return Settings(
        sectors=sizes[current] if current else min(_USUAL_SECTORS, areas),
        shift=str(territory.risk.columns[0]),
        current=current,
        time_limit=next(budgets, None),
    )


def choices_of(study: Study) -> Choices:
    """No result depends on them, so any that cannot be read give way to the last scenario's."""
    last = next(reversed(list(study.scenarios)), None)
    try:
        saved = study.choices
        settings = settings_from_json(saved["settings"])
        check_scenario(study.territory, "", Scenario(settings=settings, plans=()))
        return Choices(
            settings,
            saved["shown"] if saved["shown"] in study.scenarios else last,
            {name: history_from_json(steps) for name, steps in saved["histories"].items()},
            dict(saved["tables"]),
            dict(saved["other_periods"]),
        )
    except (KeyError, TypeError, ValueError, AttributeError):
        settings = study.scenarios[last].settings if last else first_settings(study.territory)
        return Choices(settings, last)


def changed_settings(before: Settings, after: Settings) -> list[str]:
    """In the analyst's words. A scenario answers every λ, and more time asks nothing new."""
    changed = [
        _SETTING_NAMES.get(setting.name, setting.name)
        for setting in fields(Settings)
        if setting.name not in ("lambda_", "time_limit")
        and getattr(before, setting.name) != getattr(after, setting.name)
    ]
    return list(dict.fromkeys(changed))


def scenario_name(settings: Settings) -> str:
    traits = {
        counted(settings.sectors, "sector"): True,
        "all shifts" if settings.all_shifts else settings.shift: True,
        "compact": settings.compactness > 0,
        "no sharing": not settings.sharing,
        counted(settings.max_moves or 0, "move"): settings.max_moves is not None,
        "contact ceiling": settings.max_contact is not None,
        "locks": settings.locks,
        "barriers": settings.barriers,
        "exact": settings.method == "exact",
    }
    return ", ".join(trait for trait, applies in traits.items() if applies)


def unused_name(wanted: str, taken: Container[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name


def table_request(task: str, scenario: Scenario, **options: Any) -> Request:
    """Named by all that it asks, so that a table is never shown for another question."""
    question = json.dumps([asdict(scenario), options], sort_keys=True).encode()
    return Request(task, scenario, f"{task}-{hashlib.sha256(question).hexdigest()[:16]}", options)
