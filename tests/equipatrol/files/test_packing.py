import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from equipatrol.files.packing import distinct_file_names, safe_file_name


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Turno de mañana", "Turno-de-mañana"),
        ("../../etc/passwd", "etc-passwd"),
        ("C:\\plans\\a", "C-plans-a"),
        ("..", "untitled"),
        ("NUL", "_NUL"),
        ("risk_night", "risk_night"),
    ],
)
def test_a_file_name_stays_recognisable(text, name):
    assert safe_file_name(text) == name


@pytest.mark.slow
@settings(derandomize=True, database=None)
@given(st.text(max_size=300))
def test_any_text_gives_one_short_visible_path_component(text):
    name = safe_file_name(text)
    assert not re.search(r'[/\\:*?"<>|\x00-\x20]|^[.-]|\.$', name)
    assert 0 < len(name.encode()) < 255


def test_names_that_would_collide_are_numbered():
    names = distinct_file_names(["a/b", "a b", "A-B", "a/b"])
    assert names == {"a/b": "a-b", "a b": "a-b-2", "A-B": "A-B-3"}
