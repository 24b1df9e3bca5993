"""The four steps of an import. Each has its choices on the left, and their outcome on the right."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from equipatrol.maps.drawing import drawing_of
from equipatrol.maps.layers import Map, area_layer
from equipatrol.ui.map_view import HALF, show_map
from equipatrol.ui.territory.fields import Fields
from equipatrol.ui.territory.incident_form import INCIDENT_FILES, incident_form, shift_table
from equipatrol.ui.territory.messages import refusals_shown, show_notes
from equipatrol.ui.territory.uploads import file_input, uploads
from equipatrol.ui.text import plain
from geodata import InputError, Territory
from geodata.build import DEFAULT_SHIFT_MINUTES
from geodata.importing import guesses
from geodata.importing.boundaries import Areas, read_areas
from geodata.importing.current import read_current
from geodata.importing.ledger import Ledger
from geodata.importing.population import count_population
from geodata.importing.prepare import prepared_facts, read_risk
from geodata.importing.recipe import (
    Boundaries,
    Current,
    GroupValues,
    Merge,
    Population,
    Recipe,
    Sum,
)
from geodata.importing.tables import JoinedTable, join_table

Value = TypeVar("Value")
LAYER_FILES = (
    "A zipped shapefile or its loose parts, GeoJSON, GeoPackage, KML or GeoParquet, in any CRS."
)
_GROUND = "#9DBBD4"
_MERGES: dict[str, Merge | None] = {
    "Refuse them": None,
    "Merge; each repeats the area's figures": "once",
    "Merge, and add their figures up": "sum",
}
_GROUP_VALUES: dict[str, GroupValues | None] = {
    "Whichever the numbers suggest": None,
    "Counts": "counts",
    "Percentages of the total": "percent",
    "Fractions of the total": "fraction",
}


@dataclass
class Draft:
    """An import as far as its steps have got."""

    recipe: Recipe
    areas: Areas
    table: JoinedTable | None = None

    def boundary_fields(self, step: str) -> Fields:
        return Fields(step, self.recipe.boundaries.source, self.areas.dataset)


@contextmanager
def step(title: str, purpose: str) -> Iterator[DeltaGenerator]:
    """Runs its block in the left column, and gives it the right one. A refusal ends the block."""
    with st.container(border=True):
        st.subheader(title, anchor=False)
        st.caption(purpose)
        choices, outcome = st.columns(2, gap="medium")
        with outcome, refusals_shown(), choices:
            yield outcome


def _reckoned(
    name: str, inputs: object, work: Callable[[Ledger], Value], outcome: DeltaGenerator
) -> Value:
    def with_ledger() -> tuple[Value, Ledger]:
        ledger = Ledger(name)
        return work(ledger), ledger

    with outcome:
        answer, ledger = uploads().remembered(name, inputs, with_ledger)
        show_notes(ledger.notes)
    return answer


def boundary_step() -> Draft | None:
    with step("1. Boundaries", "The census areas that sectors are built from.") as outcome:
        upload = file_input("boundaries", "Boundary file", LAYER_FILES, wants_shapes=True)
        if upload is None:
            return None
        fields = Fields("boundaries", *upload)
        with outcome:
            fields.preview()
        guess = fields.guess(guesses.id_column)
        ids = fields.columns("Area id", [guess] if guess else [], "Several columns are joined up.")
        choices = Boundaries(fields.source, ids, where=fields.filters("areas"))
        with st.expander("More options for boundaries"):
            choices = _more_boundary_options(fields, choices)
        if not ids:
            raise InputError("Choose the column that identifies each area.")
        read = uploads().read
        areas = _reckoned("areas", choices, lambda notes: read_areas(choices, read, notes), outcome)
        with outcome:
            _show_outlines(areas)
        return Draft(Recipe(choices, Population(())), areas)
    return None


def _more_boundary_options(fields: Fields, choices: Boundaries) -> Boundaries:
    crs, merge = (
        fields.crs("CRS of the boundaries"),
        fields.choice("Rows that share an id", _MERGES),
    )
    help_text = "Polygons, such as the city limits. Areas that lie mostly inside are kept."
    if outline := file_input("outline", "Outline to cut to", help_text, wants_shapes=True):
        where = Fields("outline", *outline).filters("outlines")
        choices = replace(choices, within=outline[0], within_where=where)
    return replace(choices, crs=crs, merge=merge)


def _show_outlines(areas: Areas) -> None:
    def outlines() -> Territory:
        nothing = pd.DataFrame(index=areas.ids)
        return Territory("", areas.shapes, nothing, nothing, {}, pd.DataFrame())

    drawing = drawing_of(uploads().remembered("outlines", areas, outlines))
    layer = area_layer(drawing, [_GROUND] * len(areas.ids), [f"Area {a}" for a in areas.ids])
    show_map(Map([layer], drawing.bounds), "boundaries", width=HALF, height=260)


def population_step(draft: Draft) -> bool:
    purpose = "Residents by group, from the boundary file or from a census table."
    with step("2. Population", purpose) as outcome:
        upload = file_input("table", "Census table (optional)", "CSV, TSV or Excel.")
        fields = Fields("population", *upload) if upload else draft.boundary_fields("population")
        ids, choices = draft.areas.ids, Population(())
        if upload:
            with outcome:
                fields.preview()
            guess = uploads().remembered(
                "key",
                (fields.source, draft.areas),
                lambda: guesses.matching_columns(ids, fields.dataset),
            )
            key = fields.columns(
                "Area id in the table", guess, "One column, or its parts in order."
            )
            choices = joining = Population(
                (), table=upload[0], table_id=key, where=fields.filters("rows")
            )
        choices = _group_choices(fields, choices)
        if upload:
            draft.table = _reckoned(
                "table",
                (draft.areas, joining),
                lambda notes: join_table(ids, fields.dataset, joining, notes),
                outcome,
            )
        if not choices.groups:
            raise InputError(
                "Choose the columns of the groups, or add a census table that has them."
            )
        source = draft.table or draft.areas
        _reckoned(
            "people",
            (source, choices),
            lambda notes: count_population(ids, source, choices, notes),
            outcome,
        )
        draft.recipe = replace(draft.recipe, population=choices)
        return True
    return False


def _group_choices(fields: Fields, choices: Population) -> Population:
    columns = fields.columns(
        "Groups", fields.guess(guesses.group_columns), "A column a group. They must not overlap."
    )
    total = fields.column(
        "Total residents",
        fields.guess(guesses.total_column),
        "Residents who are in none of the groups then form a group of their own.",
    )
    groups: dict[str, tuple[str, ...]] = {}
    with st.expander("Rename or merge groups"):
        st.caption("Columns that are given the same name become one group.")
        for column in columns:
            guess = guesses.group_name(fields.dataset, column)
            name = st.text_input(f"Name of {plain(column)}", guess, **fields.kept(f"name {column}"))
            groups[name.strip() or guess] = (*groups.get(name.strip() or guess, ()), column)
    with st.expander("More options for population"):
        values = fields.choice("The group columns hold", _GROUP_VALUES)
    sums = (
        Sum(parts, None if parts in ((name,), (f"pop_{name}",)) else name)
        for name, parts in groups.items()
    )
    return replace(choices, groups=tuple(sums), total=total, values=values)


def risk_step(draft: Draft) -> bool:
    purpose = "Where patrols are needed: columns of counts, or a file of incidents."
    with step("3. Risk", purpose) as outcome:
        recipe, fields = draft.recipe, draft.boundary_fields("risk")
        if upload := file_input("incidents", "Incidents (optional)", INCIDENT_FILES):
            incident_fields = Fields("incidents", *upload)
            with outcome:
                incident_fields.preview()
            recipe = replace(recipe, incidents=incident_form(incident_fields, shift_table))
        else:
            recipe = replace(recipe, risk=_risk_columns(fields, draft))
        recipe = replace(recipe, shift_minutes=_shift_lengths(fields, recipe))
        with st.expander("More options for risk"):
            even = st.slider(
                "Demand shared evenly (%)",
                0,
                100,
                help="Keeps areas with no recorded incident from getting no patrol time.",
                **fields.kept("even"),
            )
            blank = not upload and st.checkbox("A blank means no incidents", **fields.kept("blank"))
        recipe = replace(recipe, even_share=even / 100, blank_risk_is_zero=blank)
        areas, table, read = draft.areas, draft.table, uploads().read
        inputs = (areas, table, recipe.risk, recipe.incidents, even, blank)
        _reckoned(
            "risk", inputs, lambda notes: read_risk(recipe, areas, table, read, notes), outcome
        )
        draft.recipe = recipe
        return True
    return False


def _risk_columns(fields: Fields, draft: Draft) -> tuple[Sum, ...]:
    guess = fields.guess(guesses.risk_columns)
    columns = fields.columns("Risk columns", guess, "A column a shift, unless they are added up.")
    if draft.table and draft.recipe.population.table:
        in_table = Fields("table risk", draft.recipe.population.table, draft.table.dataset)
        columns += in_table.columns("Risk columns in the census table")
    are_kinds = bool(guess) and not guess[0].lower().startswith("risk")
    if len(columns) > 1 and st.checkbox(
        "Add them up into one shift", are_kinds, **fields.kept("add")
    ):
        return (Sum(columns, "risk"),)
    return tuple(Sum((column,), column) for column in columns)


def _shift_lengths(fields: Fields, recipe: Recipe) -> dict[str, float]:
    """Asked only for shifts whose hours are not known."""
    names = [str(item.name) for item in recipe.risk]
    if recipe.incidents and not recipe.incidents.timing.shifts:
        names = ["risk"]
    noted = prepared_facts(fields.dataset).get("shift_minutes", {})
    lengths, columns = {}, st.columns(2)
    for position, name in enumerate(names):
        usual = noted.get(name, DEFAULT_SHIFT_MINUTES) if recipe.risk else DEFAULT_SHIFT_MINUTES
        label = "Minutes in the shift" if name == "risk" else f"Minutes in {plain(name)}"
        minutes = columns[position % 2].number_input(
            label, value=float(usual), step=30.0, format="%g", **fields.kept(f"minutes {name}")
        )
        if minutes != usual:
            lengths[name] = minutes
    return lengths


def current_step(draft: Draft) -> bool:
    with step("4. Current sectors", "Today's sectors, to compare plans with. Optional.") as outcome:
        help_text = "A polygon layer, or a table with an area and its sector in each row."
        upload = file_input("current", "Sector file (optional)", help_text)
        own = draft.boundary_fields("current")
        columns = own.columns(
            "Sector columns of the boundary file", own.guess(guesses.sector_columns)
        )
        plans = [Current(column, column) for column in columns]
        if upload:
            fields = Fields("sectors", *upload)
            with outcome:
                fields.preview()
            plans = [*plans, *_plans_in_file(fields, draft, taken=columns)]
        areas, read = draft.areas, uploads().read
        _reckoned(
            "current",
            (areas, plans),
            lambda notes: [read_current(areas, p, read, notes) for p in plans],
            outcome,
        )
        draft.recipe = replace(draft.recipe, current=tuple(plans))
        return True
    return False


def _plans_in_file(fields: Fields, draft: Draft, taken: tuple[str, ...]) -> list[Current]:
    guess = fields.guess(guesses.sector_name_columns)[:1]
    columns = fields.columns(
        "Sector name", guess, "Each column that you choose is one configuration."
    )
    if not columns:
        raise InputError("Choose the column that names each sector, or remove the file.")
    area: tuple[str, ...] = ()
    crs = None
    if fields.dataset.shapes is None:
        key = uploads().remembered(
            "assignment key",
            (fields.source, draft.areas),
            lambda: guesses.matching_columns(draft.areas.ids, fields.dataset, besides=columns[0]),
        )
        area = fields.columns("Area id in the assignment", key)
    else:
        crs = fields.crs("CRS of the sectors")
    names = ["current"] if len(columns) == 1 else columns
    return [
        Current(f"{name} (file)" if name in taken else name, column, fields.source, area, crs)
        for name, column in zip(names, columns, strict=True)
    ]
