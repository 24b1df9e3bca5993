"""The `equipatrol prepare` command that repeats an import."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Iterator, Sequence

from geodata.importing.recipe import (
    LONGEST_CALL,
    CallRows,
    CallTotals,
    Current,
    Filter,
    Incidents,
    Recipe,
    StreetFile,
    Sum,
)
from geodata.reading.dataset import DecimalMark, Source

Option = tuple[str, object]
DECIMAL_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}


def command_for(recipe: Recipe) -> str:
    """The command that repeats the recipe, in a folder that holds its files."""
    words = command_words(recipe)
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def command_words(recipe: Recipe) -> list[str]:
    areas = recipe.boundaries.source.path.name
    words = ["equipatrol", "prepare", f"./{areas}" if areas.startswith("-") else areas]
    out = "prepared.geojson" if "areas" in areas else "areas.geojson"
    for flag, value in (*_options(recipe), ("--out", out)):
        if value is True:
            words.append(flag)
        elif value:
            words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return words


def _options(recipe: Recipe) -> Iterator[Option]:
    areas, people, edits = recipe.boundaries, recipe.population, recipe.edits
    yield from (("--layer", areas.source.layer), ("--id", _joined(areas.id)), ("--crs", areas.crs))
    yield from _filter_options("--where", areas.where)
    yield from _file_options("--within", areas.within, areas.within_where)
    yield "--merge-ids", areas.merge
    yield from _file_options("--table", people.table, people.where)
    yield from (("--table-id", _joined(people.table_id)), ("--by-surface", people.by_surface))
    if layout := people.layout or areas.layout:
        yield from (("--names-in", layout.names_in), ("--values-in", layout.values_in))
    yield "--groups", ",".join(map(_sum_text, people.groups))
    yield from (("--total", people.total), ("--group-values", people.values))
    yield from (("--risk", _sum_text(item)) for item in recipe.risk)
    yield from (("--shift-minutes", f"{name}={m:g}") for name, m in recipe.shift_minutes.items())
    yield "--blank-risk-is-zero", recipe.blank_risk_is_zero
    if recipe.incidents:
        yield from _incident_options(recipe.incidents)
    yield from (("--shift", f"{shift.name}={shift.window}") for shift in recipe.windows)
    if recipe.calls:
        yield from _call_options(recipe.calls)
    files = (recipe.incidents, recipe.calls and recipe.calls.file)
    yield "--allow-partial", any(file.source.allow_partial for file in files if file)
    yield "--even-share", recipe.even_share
    yield from _current_options(recipe.current)
    if recipe.streets:
        yield from _street_options(recipe.streets)
    yield from (("--corners", edits.corners), ("--leave-out", _joined(edits.left_out, ",")))
    yield "--leave-out-empty-islands", recipe.leave_out_empty_islands
    yield from (("--add-link", _joined(link, ",")) for link in edits.added_links)
    yield from (("--remove-link", _joined(link, ",")) for link in edits.removed_links)
    yield from (
        ("--decimal", n) for n, mark in DECIMAL_MARKS.items() if mark == areas.source.decimal
    )
    yield from (("--encoding", areas.source.encoding), ("--name", recipe.name))


def _incident_options(incidents: Incidents) -> Iterator[Option]:
    timing = incidents.timing
    yield from _row_file_options("--incidents", incidents)
    yield from (("--x", incidents.x), ("--y", incidents.y), ("--incident-id", incidents.id))
    yield "--when", _joined(timing.when)
    yield from (("--since", timing.first_day), ("--until", timing.last_day))
    yield f"--{timing.date_order}", timing.date_order is not None
    yield "--swapped-dates", timing.swapped
    yield from (("--time-zone", timing.time_zone), ("--times-are-utc", timing.utc))
    yield from (("--category", incidents.category), ("--count", incidents.count))
    yield from (("--weight", f"{value}={w:g}") for value, w in incidents.weights.items())


def _row_file_options(flag: str, file: Incidents) -> Iterator[Option]:
    yield from ((flag, name) for name in dict.fromkeys(s.path.name for s in file.sources))
    yield from ((f"{flag}-layer", name) for name in dict.fromkeys(s.layer for s in file.sources))
    yield from _filter_options(f"{flag}-where", file.where)
    yield from ((f"{flag}-area", _joined(file.area)), (f"{flag}-crs", file.crs))


def _call_options(calls: CallTotals | CallRows) -> Iterator[Option]:
    if calls.file:
        yield from _row_file_options("--calls", calls.file)
        yield from (("--calls-x", calls.file.x), ("--calls-y", calls.file.y))
    if isinstance(calls, CallTotals):
        yield from (("--call-count", calls.count), ("--call-minutes", calls.minutes))
        yield "--blank-calls-are-zero", calls.blank_is_zero
    else:
        yield from _call_row_options(calls)
    yield "--call-days", calls.days and f"{calls.days:.12g}"


def _call_row_options(calls: CallRows) -> Iterator[Option]:
    timing = calls.file.timing
    yield from (("--calls-start", _joined(timing.when)), ("--calls-end", _joined(calls.end)))
    yield from (("--calls-duration", calls.duration), ("--calls-duration-unit", calls.unit))
    yield "--calls-received", _joined(calls.received)
    yield "--calls-arrival", _joined(calls.arrival)
    yield from (("--call-id", calls.file.id), ("--calls-repeats", calls.repeats))
    yield from _filter_options("--calls-officer-started", calls.officer_started)
    yield "--leave-out-instant-calls", calls.leave_out_instant
    yield "--calls-longest", calls.longest != LONGEST_CALL and f"{calls.longest:.12g}"
    yield from (("--calls-since", timing.first_day), ("--calls-until", timing.last_day))
    yield "--calls-date-order", timing.date_order
    yield "--calls-swapped-dates", timing.swapped
    yield from (("--calls-time-zone", timing.time_zone), ("--calls-times-are-utc", timing.utc))


def _current_options(plans: Sequence[Current]) -> Iterator[Option]:
    for plan in [plan for plan in plans if plan.source][:1]:
        yield from _file_options("--current", plan.source, plan.where)
        yield "--current-overlap", "smallest" if plan.smallest_wins else None
        yield from (("--current-area", _joined(plan.area)), ("--current-crs", plan.crs))
    for plan in plans:
        default = "current" if len(plans) == 1 else plan.sector
        text = _sum_text(Sum((plan.sector or "",), None if plan.name == default else plan.name))
        yield "--current-id" if plan.source else "--current-column", text
    yield from (("--no-sector", name) for plan in plans[:1] for name in plan.no_sector)


def _street_options(streets: StreetFile) -> Iterator[Option]:
    yield from _file_options("--streets", streets.source, streets.where)
    yield from (("--street-speed", streets.speed), ("--street-speed-unit", streets.speed_unit))
    yield from (("--streets-crs", streets.crs), ("--street-class", streets.kind))
    yield from (("--street-name", _joined(streets.name)), ("--street-one-way", streets.one_way))
    yield from _filter_options("--street-motorways", streets.motorways)


def _file_options(flag: str, source: Source | None, where: Sequence[Filter]) -> Iterator[Option]:
    if source:
        yield from ((flag, source.path.name), (f"{flag}-layer", source.layer))
        yield from _filter_options(f"{flag}-where", where)


def _filter_options(flag: str, filters: Sequence[Filter]) -> Iterator[Option]:
    for rule in filters:
        yield flag, f"{_joined([rule.column])}{'!' * rule.exclude}={rule.value}"


def _joined(names: Iterable[str], separator: str = "+") -> str:
    return separator.join(re.sub(r"([,+=!])", r"\\\1", name) for name in names)


def _sum_text(item: Sum) -> str:
    return (f"{_joined([item.name])}=" if item.name else "") + _joined(item.columns)
