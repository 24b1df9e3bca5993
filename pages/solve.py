"""Solve: three sliders and a button, with the rest folded away."""

import streamlit as st

from equipatrol.ui import settings_form, side_jobs, solve_view, state
from equipatrol.ui.shell import start_page
from equipatrol.ui.steering import show_steering
from equipatrol.ui.widgets import action, faults_shown

start_page("Solve")
desk = state.desk()
scenario = desk.scenario

controls, outcome = st.columns([3, 7], gap="medium")
with controls:
    settings_form.main_settings(desk)
    st.button(
        "Solve",
        type="primary",
        icon=":material/play_arrow:",
        width="stretch",
        disabled=bool(desk.job),
        on_click=action(desk.solve),
    )
    with st.expander("Time, speed and method"):
        settings_form.more_settings(desk)
    with st.expander("Shape, locks and limits"):
        show_steering(desk)

with outcome, faults_shown():
    if scenario is None:
        solve_view.show_risk_until_solved(desk)
    else:
        solve_view.show_scenario_bar(desk, scenario)
        result = desk.scores.result(scenario)
        solve_view.show_plan(result)
        side_jobs.show_control_costs(desk, scenario)
        solve_view.show_details(result)

with outcome, st.container():
    with st.expander("How many patrols?"):
        side_jobs.show_patrol_counts(desk)
    with st.expander("How much change is worth it?"):
        side_jobs.show_gain_by_moves(desk)
