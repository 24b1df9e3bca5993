"""Workloads and response times, for a plan and for the sectors in use."""

import pandas as pd
import streamlit as st

from equipatrol.analysis.what_if import cut_short_notices
from equipatrol.display import wording
from equipatrol.display.charts import response_figure, workload_figure
from equipatrol.display.maps.response import response_maps
from equipatrol.display.names import group_names
from equipatrol.model.result import Result, Scorecard
from equipatrol.model.scenario import Scenario
from equipatrol.model.settings import Settings
from equipatrol.ui.map_view import HALF, show_map
from equipatrol.ui.scores_view import show_notices
from equipatrol.ui.side_jobs import answer
from equipatrol.ui.tables import show_chart, show_table
from equipatrol.ui.text import plain
from equipatrol.workspace.choices import table_request
from equipatrol.workspace.session import StudySession
from geodata import Territory

TODAY, PLAN = "Today", "This plan"


def show_workloads(card: Scorecard, settings: Settings, key: str) -> None:
    loads = card.by_sector["workload"]
    show_chart(workload_figure(loads, settings.workload_within, loads.max()), key)
    _explain_workloads(settings)


def show_both_workloads(result: Result) -> None:
    st.subheader("Workloads", anchor=False)
    loads = {name: card.by_sector["workload"] for name, card in _cards(result).items()}
    top, band = max(each.max() for each in loads.values()), result.settings.workload_within
    for column, (name, each) in zip(st.columns(len(loads)), loads.items(), strict=True):
        with column.container(gap=None):
            st.markdown(f"**{name}** · from {each.min():.0%} to {each.max():.0%}")
            show_chart(workload_figure(each, band, top, today=name == TODAY), f"workloads_{name}")
    _explain_workloads(result.settings)


def show_response_maps(territory: Territory, result: Result) -> None:
    st.subheader("Response by area", anchor=False)
    cards = _cards(result)
    maps = response_maps(territory, list(cards.values()))
    for column, name, drawn in zip(st.columns(len(cards)), cards, maps, strict=True):
        with column.container(gap="xsmall"):
            st.markdown(f"**{name}**")
            key = "response_today" if name == TODAY else "response_plan"
            show_map(drawn, key, width=HALF, height=420)
    st.caption(wording.RESPONSE_CAVEAT)
    if recorded := wording.recorded_sentence(territory, result.settings.shift, result.current):
        st.info(recorded, icon=":material/timer:")


def show_response_by_group(result: Result) -> None:
    st.subheader("Who waits longer", anchor=False)
    responses = {name: card.response for name, card in _cards(result).items() if card.response}
    st.markdown(
        "  \n".join(
            f"**{name}.** {plain(wording.waiting_sentence(response))}"
            for name, response in responses.items()
        )
    )
    short = group_names(result.plan.contact)
    minutes = {
        name: {short[group]: x for group, x in response.by_group.items()}
        for name, response in reversed(responses.items())
    }
    show_chart(response_figure(minutes), "response_by_group")


def show_staffing(session: StudySession, scenario: Scenario) -> None:
    st.subheader("One patrol more or fewer", anchor=False)
    st.caption(
        "The map is drawn again with one sector more, and one fewer, without any locks."
        if scenario.settings.patrols == 1
        else "The borders stay, and every sector gains or loses a patrol."
    )
    if found := answer(session, table_request("staffing", scenario), "Try both"):
        table = pd.DataFrame(found["rows"])
        show_table(table.drop(columns="problem"))
        faults = table.loc[table["problem"] != "", ["staffing", "problem"]].to_numpy()
        show_notices([*(f"{name}: {why}" for name, why in faults), *cut_short_notices(table)])


def _cards(result: Result) -> dict[str, Scorecard]:
    return ({TODAY: result.current} if result.current else {}) | {PLAN: result.plan}


def _explain_workloads(settings: Settings) -> None:
    band = settings.workload_within
    shaded = f" The shading is the band: within {band * 100:g}% of it." if band else ""
    st.caption(f"{wording.HELP['workload']} The dotted line is the mean.{shaded}")
