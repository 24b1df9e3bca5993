"""Where the analyst is in a study: all that is saved beside its territory and scenarios."""

import hashlib
import json
from collections.abc import Container
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from equipatrol.display.names import shift_name
from equipatrol.jobs.folder import Request, Table
from equipatrol.model.scenario import (
    Scenario,
    scenario_to_json,
    settings_from_json,
    settings_to_json,
)
from equipatrol.model.settings import DECLARED, Settings, chosen, model_name
from equipatrol.planning.editing import History, history_from_json
from equipatrol.planning.practical import patrolled
from equipatrol.planning.sector_names import matching_current
from equipatrol.planning.shifts import patrols_for_calls
from equipatrol.studies import Study
from equipatrol.studies.checks import check_scenario
from geodata import Territory
from geodata.text import counted

_USUAL_SECTORS = 6
# The first time budget, from so many areas up. Left to itself, a city's search takes minutes.
_SECONDS_FROM_AREAS = {1500: 60.0, 400: 30.0, 100: 10.0}
_LONGER_WITH_CALLS = 2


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
    """Practical, for the first shift, with as many sectors as the nearest to the usual in use."""
    current = matching_current(territory, _USUAL_SECTORS)
    kept = patrolled(territory, Settings.practical(sectors=1, shift=""))
    areas = len(kept.shapes)
    budgets = (seconds for least, seconds in _SECONDS_FROM_AREAS.items() if areas >= least)
    seconds = next(budgets, None)
    sectors = len(kept.current[current]) if current else min(_USUAL_SECTORS, areas)
    shift = str(territory.risk.columns[0])
    return Settings.practical(
        with_calls=territory.calls is not None,
        sectors=sectors,
        patrols=patrols_for_calls(territory, sectors, shift),
        shift=shift,
        current=current,
        time_limit=seconds and seconds * (_LONGER_WITH_CALLS if territory.calls else 1),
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


def choices_to_json(choices: Choices) -> dict[str, Any]:
    return asdict(choices) | {"settings": settings_to_json(choices.settings)}


def changed_settings(before: Settings, after: Settings) -> list[str]:
    """The labels of those that make a plan drawn under `before` out of date.

    A speed that is left open is not compared, so settle it first.
    """
    after = replace(after, speed=before.speed if after.speed is None else after.speed)
    changed = [
        DECLARED[each.part_of or name].in_sentence
        for name, each in DECLARED.items()
        if each.outdates and getattr(before, name) != getattr(after, name)
    ]
    return list(dict.fromkeys(changed))


def scenario_name(settings: Settings) -> str:
    """The number of sectors and the shift, then whatever sets it apart from the practical model."""
    model = model_name(settings)
    rules = [
        each.in_sentence
        for each in chosen(settings)
        if each.is_rule and not each.part_of and not (each.is_practical and model)
    ]
    traits = [
        counted(settings.sectors, "sector")
        + f" of {settings.patrols} patrols" * (settings.patrols > 1),
        *[shift_name(settings.shift)] * (not settings.all_shifts),
        *["as in the paper"] * (model == "As in the paper"),
        *rules,
        *["exact"] * (settings.method == "exact"),
    ]
    return ", ".join(traits)


def unused_name(wanted: str, taken: Container[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name


def table_request(task: str, scenario: Scenario, **options: Any) -> Request:
    """Named by all that it asks, so that a table is never shown for another question."""
    question = json.dumps([scenario_to_json(scenario), options], sort_keys=True).encode()
    return Request(task, scenario, f"{task}-{hashlib.sha256(question).hexdigest()[:16]}", options)
