"""What the steps of an import share: choices on the left, and their outcome on the right."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from equipatrol.ui.territory.fields import Fields
from equipatrol.ui.territory.messages import refusals_shown, show_notes
from equipatrol.ui.territory.uploads import uploads
from geodata.importing.boundaries import Areas
from geodata.importing.notes import ImportNotes
from geodata.importing.recipe import (
    Recipe,
)
from geodata.importing.tables import JoinedTable

Value = TypeVar("Value")


@dataclass
class ImportDraft:
    """An import as far as its steps have got."""

    recipe: Recipe
    areas: Areas
    table: JoinedTable | None = None
    people: pd.DataFrame | None = None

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


def summarised(
    name: str, inputs: object, work: Callable[[ImportNotes], Value], outcome: DeltaGenerator
) -> Value:
    def with_summary() -> tuple[Value, ImportNotes]:
        summary = ImportNotes(name)
        return work(summary), summary

    with outcome:
        answer, summary = uploads().remembered(name, inputs, with_summary)
        show_notes(summary.notes)
    return answer
