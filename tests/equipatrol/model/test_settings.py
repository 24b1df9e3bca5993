import inspect
import json
from dataclasses import replace
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from jsonschema import Draft202012Validator

from equipatrol import Settings
from equipatrol.model.scenario import settings_from_json, settings_to_json
from equipatrol.model.settings import DECLARED, range_faults, without_each_rule
from equipatrol.studies.schema import PUBLISHED, study_schema
from equipatrol.workspace.choices import changed_settings
from geodata import InputError

PLAIN = Settings(sectors=2, shift="day")


def test_lists_and_numpy_values_become_plain_values():
    given = Settings(
        sectors=np.int64(2),
        shift=np.str_("day"),
        speed=np.float32(80),
        seed=3.0,
        sharing=np.False_,
        locks=np.array([["001", "West"]]),
        closed_sectors=pd.Series(["West"]),
        barriers=[],
    )
    wanted = {"locks": [["001", "West"]], "closed_sectors": ["West"], "sharing": False}
    assert {given} == {replace(PLAIN, speed=80, seed=3, **wanted)}
    assert settings_from_json(json.loads(json.dumps(settings_to_json(given)))) == given


@pytest.mark.parametrize(
    "wrong",
    [
        {"sectors": 2.5},
        {"sectors": True},
        {"sectors": None},
        {"seed": float("nan")},
        {"speed": "fast"},
        {"speed": np.array([1.0, 2.0])},
        {"sharing": "no"},
        {"closed_sectors": "West"},
        {"locks": ["ab"]},
        {"locks": {"001": "West"}},
        {"locks": [(1, "West")]},
        {"locks": [("001", "West", "East")]},
        {"locks": pd.DataFrame({"ab": [], "cd": []})},
    ],
)
def test_a_value_of_the_wrong_kind_is_refused_by_name(wrong):
    with pytest.raises(InputError, match=rf"(?s)The setting {next(iter(wrong))} is .*Give"):
        replace(PLAIN, **wrong)


def test_the_published_schema_is_the_declared_one():
    remedy = "python -c 'from equipatrol.studies.schema import publish; publish()'"
    assert json.loads(PUBLISHED.read_bytes()) == study_schema(), remedy


@pytest.mark.parametrize("name", [n for n, s in DECLARED.items() if s.value_kind in (int, float)])
def test_the_schema_refuses_just_what_the_checks_refuse(name):
    schema = Draft202012Validator(study_schema()["$defs"]["settings"])
    trials = [replace(PLAIN, **{name: value}) for value in (-1, 0, 1, 2)]
    accepted = [not list(range_faults(each)) for each in trials]
    assert [
        schema.is_valid(json.loads(json.dumps(settings_to_json(t)))) for t in trials
    ] == accepted
    assert accepted[::2] == [False, True]


def test_a_later_setting_is_saved_only_where_it_is_used():
    assert len(settings_to_json(PLAIN)) == 17
    saved = settings_to_json(replace(PLAIN, area_cap=2))
    assert saved.keys() - settings_to_json(PLAIN).keys() == {"area_cap"}


def test_each_rule_is_lifted_alone_and_whole_sectors_go_with_the_locks():
    locked = replace(PLAIN, locks=[("1", "A")], closed_sectors=["A"], forecast=True)
    assert without_each_rule(replace(locked, area_cap=2)) == {
        "Cap on an area's time": locked,
        "Locks": replace(PLAIN, area_cap=2, forecast=True),
    }


def test_only_what_asks_a_new_question_makes_a_plan_out_of_date():
    changed = replace(PLAIN, lambda_=1, time_limit=5, area_cap=2, closed_sectors=["A"])
    assert changed_settings(PLAIN, changed) == ["cap on an area's time", "locks"]


def test_what_is_given_wins_over_the_practical_model():
    practical = Settings.practical(sectors=2, shift="day", speed=100, compactness=0)
    assert (practical.speed, practical.compactness, practical.area_cap) == (100, 0, 3)


PUBLIC = [
    getattr(module, name)
    for package in ("geodata", "districting", "equipatrol")
    for part in (["", ".exports", ".report", ".studies"] if package == "equipatrol" else [""])
    for module in [import_module(package + part)]
    for name in module.__all__
    if name not in ("SectorMap", "InputError")
]


@pytest.mark.parametrize("public", PUBLIC, ids=lambda public: public.__name__)
def test_every_public_name_explains_each_of_its_arguments(public):
    lines = (inspect.getdoc(public) or "").splitlines()
    explained = {name for line in lines if ":" in line for name in line.split(":")[0].split(", ")}
    assert lines
    assert set(inspect.signature(public).parameters) - explained == set()
