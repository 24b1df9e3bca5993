"""The paper's Figs 2 to 5 for any territory."""

from collections.abc import Iterable

import streamlit as st

from equipatrol.display.maps.sectors import SectorsMap
from equipatrol.display.maps.territory import graph_map, group_map, risk_map
from equipatrol.display.palette import sector_colours
from equipatrol.ui.map_view import show_map
from geodata import Territory


def show_territory_maps(territory: Territory) -> None:
    views = {"Risk": _risk, "Groups": _groups, "Graph": _graph, "Current sectors": _current}
    row = st.container(horizontal=True, vertical_alignment="bottom")
    view = row.segmented_control(
        "Show", views, default="Risk", required=True, key="territory_view", persist_state="session"
    )
    with row:
        choice = _choice(territory, view or "Risk")
    views[view or "Risk"](territory, choice)


def _choice(territory: Territory, view: str) -> str:
    lists: dict[str, tuple[str, Iterable[str]]] = {
        "Risk": ("Shift", territory.risk.columns),
        "Groups": ("Group", territory.population.columns),
        "Current sectors": ("Configuration", territory.current),
    }
    label, names = lists.get(view, ("", ()))
    if not (options := list(names)):
        return ""
    return st.selectbox(label, options, key=f"mapped_{label}", persist_state="session", width=280)


def _risk(territory: Territory, shift: str) -> None:
    show_map(risk_map(territory, shift), "risk")
    st.caption("Risk in each area. An area's fair share of patrol time follows its risk.")


def _groups(territory: Territory, group: str) -> None:
    show_map(group_map(territory, group), "group")
    st.caption("The group's share of each area's residents.")


def _graph(territory: Territory, _: str) -> None:
    show_map(graph_map(territory), "graph")
    st.caption("Patrols travel along these links, and every sector must hang together by them.")


def _current(territory: Territory, name: str) -> None:
    if not name:
        st.info("This territory has no current sectors. Add them to compare plans with today's.")
        return
    sectors = territory.current[name]
    show_map(SectorsMap(territory, sectors, sector_colours(territory, sectors)).finish(), "current")
    st.caption("The sectors in use today.")
