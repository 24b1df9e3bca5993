"""Step 4 of an import: the sectors in use."""

from dataclasses import replace

from equipatrol.ui.territory.fields import Fields
from equipatrol.ui.territory.steps import ImportDraft, step, summarised
from equipatrol.ui.territory.uploads import file_input, uploads
from geodata import InputError
from geodata.importing import guesses
from geodata.importing.current import read_current
from geodata.importing.recipe import (
    Current,
)


def current_step(draft: ImportDraft) -> bool:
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
        summarised(
            "current",
            (areas, plans),
            lambda notes: [read_current(areas, p, read, notes) for p in plans],
            outcome,
        )
        draft.recipe = replace(draft.recipe, current=tuple(plans))
        return True
    return False


def _plans_in_file(fields: Fields, draft: ImportDraft, taken: tuple[str, ...]) -> list[Current]:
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
