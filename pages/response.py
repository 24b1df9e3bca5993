"""Response: are the workloads even, and who waits longer?"""

import streamlit as st

from equipatrol.display import wording
from equipatrol.ui import response_view, state
from equipatrol.ui.scenario_picker import pick_scenario, result_or_stop
from equipatrol.ui.scores_view import show_call_figures, show_notices
from equipatrol.ui.shell import link_to, start_page
from equipatrol.ui.solve_view import show_if_out_of_date

start_page("Response")
session = state.session()
if session.territory.calls is None:
    st.info("Workloads and response times need calls for service. Import them with the territory.")
    link_to("Territory", "Go to Territory")
    st.stop()
scenario, result = result_or_stop()

with st.columns(2)[0]:
    pick_scenario(session)
show_if_out_of_date(session, scenario)
if result.plan.response is None:
    st.info("No calls were recorded in this shift. Choose another on the Solve page.")
    st.stop()
show_call_figures(result.plan, result.current, "today", st.container())
st.caption(wording.travel_sentence(result))
with st.container():
    show_notices(result.notices)
response_view.show_both_workloads(result)
response_view.show_response_maps(session.territory, result)
response_view.show_response_by_group(result)
response_view.show_staffing(session, scenario)
