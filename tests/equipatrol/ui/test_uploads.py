"""The uploaders of the import, run without a browser."""

from streamlit.testing.v1 import AppTest


def several_files_page():
    import streamlit as st

    from equipatrol.ui.territory.uploads import files_input, uploads
    from equipatrol.ui.widgets import show_refusal

    show_refusal()
    sources = files_input("incidents", "Incidents", "")
    st.session_state.read = {each.path.name: uploads().read(each, False) for each in sources}


def sent(app, *names):
    app.file_uploader[0].set_value([(name, b"x,y\n1,2\n", "text/csv") for name in names])
    return app.run()


def test_every_main_file_of_a_slot_is_given_and_read_once():
    app = AppTest.from_function(several_files_page, default_timeout=60).run()
    first = sent(app, "jan.csv", "feb.csv", "feb.prj").session_state.read
    assert list(first) == ["feb.csv", "jan.csv"]
    assert not app.selectbox
    assert all(dataset is first[name] for name, dataset in app.run().session_state.read.items())


def test_two_files_of_one_name_are_refused_and_not_kept_as_one():
    app = AppTest.from_function(several_files_page, default_timeout=60).run()
    assert sent(app, "jan.csv", "JAN.csv").session_state.read == {}
    assert "Several of these files" in app.error[0].value
