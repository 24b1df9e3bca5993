"""Reckonings and refusals on the page, where they point at widgets rather than at options."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby

import streamlit as st

from equipatrol.ui.text import plain
from equipatrol.ui.widgets import faults_shown
from geodata import InputError
from geodata.territory import Note

_MORE = "under More options"
_WIDGETS = {
    "--blank-risk-is-zero": f"“A blank means no incidents”, {_MORE}",
    "--category": f"“Weight by”, {_MORE}",
    "--crs": f"“CRS of the boundaries”, {_MORE}",
    "--current-area": "“Area id in the assignment”",
    "--current-crs": "“CRS of the sectors”",
    "--current-id": "“Sector name”",
    "--day-first": f"“Order of dates”, {_MORE}",
    "--decimal": "“Decimal mark”, under How files are read",
    "--encoding": "“Encoding”, under How files are read",
    "--even-share": f"“Demand shared evenly”, {_MORE}",
    "--from": "or upload them under Madrid",
    "--group-values": f"“The group columns hold”, {_MORE}",
    "--groups": "“Groups”",
    "--incident-id": "“Incident id”",
    "--incidents-area": "“Placed by”",
    "--incidents-crs": f"“CRS of the incidents”, {_MORE}",
    "--merge-ids": f"“Rows that share an id”, {_MORE}",
    "--table-id": "“Area id in the table”",
    "--table-where": "“Keep only rows whose”",
    "--time-zone": f"“Time zone”, {_MORE}",
    "--times-are-utc": f"“Times with no offset are UTC”, {_MORE}",
    "--total": "“Total residents”",
    "--when": "“Date and time”",
    "--where": "“Keep only areas whose”",
    "--within": f"“Outline to cut to”, {_MORE}",
}
_OPTION = re.compile(r" \((?:equipatrol prepare )?(--[a-z-]+)[^()]*\)")


def for_the_page(text: str) -> str:
    return _OPTION.sub(
        lambda found: f" ({_WIDGETS[found[1]]})" if found[1] in _WIDGETS else "", text
    )


@contextmanager
def refusals_shown() -> Iterator[None]:
    with faults_shown():
        try:
            yield
        except InputError as fault:
            raise InputError(for_the_page(str(fault))) from fault


def show_notes(notes: Iterable[Note]) -> None:
    """Warnings first, then the figures."""
    notes = list(notes)
    for note in notes:
        if note.level == "warning":
            st.warning(plain(for_the_page(note.text)), icon=":material/warning:")
    st.markdown("\n".join(f"- {plain(for_the_page(n.text))}" for n in notes if n.level == "info"))


def show_reckoning(notes: Iterable[Note]) -> None:
    for topic, own in groupby(notes, key=lambda note: note.source):
        st.markdown(f"**{plain(topic)}**")
        show_notes(own)
