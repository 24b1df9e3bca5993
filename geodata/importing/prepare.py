"""Following a recipe from the files to a territory."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any, TypeVar

import pandas as pd

from geodata.build import build_territory, no_risk_fault
from geodata.errors import InputError
from geodata.graph import GRAPH
from geodata.importing.boundaries import Areas, read_areas
from geodata.importing.current import read_current
from geodata.importing.incidents import count_incidents
from geodata.importing.notes import ImportNotes
from geodata.importing.population import count_population, named_sums
from geodata.importing.recipe import Recipe, Sum
from geodata.importing.tables import JoinedTable, join_table
from geodata.reading.crs import crs_text
from geodata.reading.dataset import Dataset
from geodata.reading.files import Reader, read_dataset
from geodata.storage import DAMAGE, read_description
from geodata.territory import GraphEdits, Note, Territory
from geodata.text import figure, listed

PREPARED_MEMBER = "equipatrol"
"""The key under which a prepared GeoJSON file keeps what its columns cannot hold."""

SIMULATED_RISK = "Simulated risk:"
"""How `Territory.simulated` starts when real incidents would leave nothing simulated."""

BOUNDARIES, POPULATION, RISK, CURRENT = "Boundaries", "Population", "Risk", "Current sectors"
_EARLIER = " (as prepared)"
Value = TypeVar("Value")


def prepare(recipe: Recipe, read: Reader = read_dataset) -> Territory:
    """The territory that the recipe describes, with the reckoning of every file."""
    summaries = {topic: ImportNotes(topic) for topic in (BOUNDARIES, POPULATION, RISK, CURRENT)}
    areas = read_areas(recipe.boundaries, read, summaries[BOUNDARIES])
    earlier = prepared_facts(areas.dataset)
    table = None
    if recipe.population.table:
        dataset = read(recipe.population.table, False)
        table = join_table(areas.ids, dataset, recipe.population, summaries[POPULATION])
    people = count_population(areas.ids, table or areas, recipe.population, summaries[POPULATION])
    risk = read_risk(recipe, areas, table, read, summaries[RISK])
    names = pd.Index([choice.name for choice in recipe.current])
    if names.has_duplicates:
        raise InputError(f"Two current plans are named {listed(names[names.duplicated()])}.")
    current = {c.name: read_current(areas, c, read, summaries[CURRENT]) for c in recipe.current}

    if unknown := set(recipe.shift_minutes) - set(risk.columns):
        raise InputError(f"There is no shift {listed(unknown)}; there is {listed(risk.columns)}.")

    windows = recipe.incidents.timing.shifts if recipe.incidents else ()
    simulated = earlier.get("simulated") or _simulated_column(areas)
    if simulated.startswith(SIMULATED_RISK) and not recipe.risk:
        simulated = ""
    notes = [
        *_earlier_notes(earlier, recipe),
        *(n for own in summaries.values() for n in own.notes),
    ]
    return build_territory(
        recipe.name or earlier.get("name") or recipe.boundaries.source.path.stem,
        areas.shapes,
        people,
        risk,
        shift_minutes=_inherited(earlier.get("shift_minutes", {}), recipe)
        | {shift.name: shift.minutes for shift in windows}
        | dict(recipe.shift_minutes),
        shift_hours=_inherited(earlier.get("shift_hours", {}), recipe)
        | {shift.name: shift.window for shift in windows},
        current=current,
        edits=_with_earlier_edits(recipe.edits, earlier.get("edits", GraphEdits()), areas.ids),
        source_crs=earlier.get("source_crs") or crs_text(areas.crs),
        reckoning=notes,
        simulated=simulated,
    )


def prepared_facts(dataset: Dataset) -> Mapping[str, Any]:
    """Fields of the territory that this file was written from; empty for any other file."""
    if PREPARED_MEMBER not in dataset.members:
        return {}
    try:
        return read_description(dataset.members[PREPARED_MEMBER])
    except DAMAGE as error:
        raise InputError(
            f"The “{PREPARED_MEMBER}” entry of {dataset.name} is damaged. Prepare the file again."
        ) from error


def read_risk(
    recipe: Recipe, areas: Areas, table: JoinedTable | None, read: Reader, summary: ImportNotes
) -> pd.DataFrame:
    """A column a shift, from columns of counts, from incidents, or from both."""
    parts = [_risk_column(item, areas, table, recipe, summary) for item in recipe.risk]
    if recipe.incidents:
        dataset = read(recipe.incidents.source, False)
        parts.append(count_incidents(areas.shapes, areas.crs, dataset, recipe.incidents, summary))
    if not parts:
        raise InputError(
            "There is no risk at all. Choose a column of counts (--risk), or bring a file of "
            "incidents (--incidents)."
        )
    risk = pd.concat(parts, axis=1)
    if not risk.to_numpy().any():
        raise InputError(no_risk_fault(risk))
    return _with_even_share(risk, recipe.even_share, summary)


def _risk_column(
    item: Sum, areas: Areas, table: JoinedTable | None, recipe: Recipe, summary: ImportNotes
) -> pd.DataFrame:
    in_table = (
        table and not areas.dataset.find(item.columns[0]) and table.dataset.find(item.columns[0])
    )
    source = table if table and in_table else areas
    risk = {}
    for name, columns in named_sums([item], source.dataset).items():
        cells = source.figures(columns)
        blank = cells.index[cells.isna().any(axis=1)].union(areas.ids.difference(cells.index))
        fault = f"{listed(columns)} is blank, suppressed or missing in {listed(blank.unique())}"
        if len(blank) and not recipe.blank_risk_is_zero:
            raise InputError(
                f"{source.dataset.name}: {fault}. A blank is not zero: fill it in, or say that "
                "blank means no incidents (equipatrol prepare --blank-risk-is-zero)."
            )
        if len(blank):
            summary.say(f"{fault}, and taken as 0 there.")
        risk[name] = cells.sum(axis=1).groupby(level=0).sum().reindex(areas.ids, fill_value=0.0)
        terms = " + ".join(f"{figure(total)} in {column}" for column, total in cells.sum().items())
        summary.say(
            f"{name}: {figure(risk[name].sum())}{f' = {terms}' if columns != [name] else ''}."
        )
    return pd.DataFrame(risk)


def _with_even_share(risk: pd.DataFrame, share: float, summary: ImportNotes) -> pd.DataFrame:
    if not 0 <= share <= 1:
        raise InputError("The even share of demand must be from 0 to 1, such as 0.1 for a tenth.")
    if share:
        summary.say(f"{share * 100:g}% of each shift's risk is spread evenly over all the areas.")
        return (1 - share) * risk + share * risk.mean()
    quiet = [f"{n:,} ({name})" for name, n in (risk == 0).sum().items() if n]
    if quiet:
        summary.say(
            f"Areas with no risk: {listed(quiet)}. They get a sector but perhaps no patrol time, "
            "unless part of the demand is shared evenly (equipatrol prepare --even-share)."
        )
    return risk


def _inherited(by_column: Mapping[str, Value], recipe: Recipe) -> dict[str, Value]:
    """What a prepared file says of its risk columns, under the names that they have now."""
    return {
        item.name or column: value
        for item in recipe.risk
        for column, value in by_column.items()
        if fnmatchcase(column.lower(), item.columns[0].lower()) or column == item.columns[0]
    }


def _simulated_column(areas: Areas) -> str:
    """The label also stands in a column, which survives a trip through a GIS."""
    if "simulated" not in areas.rows.columns:
        return ""
    label = str(areas.rows["simulated"].iloc[0])
    return label if label.startswith("Simulated") else ""


def _earlier_notes(earlier: Mapping[str, Any], recipe: Recipe) -> list[Note]:
    """The reckoning that came with a prepared file, less the parts that are now replaced."""
    replaced = {GRAPH}
    if recipe.population.table:
        replaced.add(POPULATION)
    if not recipe.risk:
        replaced.add(RISK)
    if all(choice.source for choice in recipe.current):
        replaced.add(CURRENT)
    notes = [
        replace(n, source=n.source.removesuffix(_EARLIER)) for n in earlier.get("reckoning", ())
    ]
    return [replace(n, source=n.source + _EARLIER) for n in notes if n.source not in replaced]


def _with_earlier_edits(edits: GraphEdits, earlier: GraphEdits, ids: pd.Index) -> GraphEdits:
    def still(
        links: Sequence[tuple[str, str]], undone: Sequence[tuple[str, str]]
    ) -> tuple[tuple[str, str], ...]:
        reverted = [set(link) for link in undone]
        return tuple((a, b) for a, b in links if a in ids and b in ids and {a, b} not in reverted)

    return GraphEdits(
        corners=edits.corners or earlier.corners,
        left_out=edits.left_out,
        added_links=still(earlier.added_links, edits.removed_links) + edits.added_links,
        removed_links=still(earlier.removed_links, edits.added_links) + edits.removed_links,
    )
