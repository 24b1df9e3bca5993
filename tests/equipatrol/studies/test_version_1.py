"""A study as format 1 wrote it. Every later release must open it, so never write the file again."""

from pathlib import Path

import pytest

from equipatrol.model.settings import Settings
from equipatrol.planning import scoring
from equipatrol.studies import open_study
from equipatrol.studies.archive import study_from_bytes, study_to_bytes
from geodata.territory import GraphEdits


@pytest.fixture(scope="module", params=["as written", "saved again"])
def study(request):
    opened = open_study(Path(__file__).with_name("version-1.equipatrol"))
    return opened if request.param == "as written" else study_from_bytes(study_to_bytes(opened))


def test_the_territory_is_whole(study):
    territory = study.territory
    assert (study.name, len(territory.ids), len(territory.edges)) == ("Gridton in spring", 11, 15)
    assert territory.population.to_numpy().sum() == 7750
    assert territory.risk.sum().to_dict() == {"day": 79, "night": 81}
    assert territory.shift_minutes == {"day": 240, "night": 300}
    assert territory.shift_hours == {"night": "22:00-03:00@sat"}
    assert territory.current["today"]["West"] == ("001", "005", "009")
    assert territory.edits == GraphEdits(False, ("012",), (("001", "006"),), (("003", "004"),))
    assert [note.source for note in territory.reckoning] == ["Left out", "Graph"]
    assert territory.source_crs == "EPSG:25830"
    assert territory.simulated.startswith("Simulated data")


def test_every_rule_is_kept(study):
    settings = study.scenarios["Steered"].settings
    assert settings == Settings(
        sectors=2,
        shift="night",
        shift_minutes=280,
        speed=80,
        lambda_=0.75,
        current="today",
        seed=3,
        compactness=0.3,
        sharing=False,
        max_moves=4,
        max_contact=1.4,
        locks=(("001", "West"),),
        barriers=settings.barriers[:1],
        all_shifts=True,
    )


@pytest.mark.parametrize(
    ("name", "w_s", "w_c", "links"),
    [
        ("Plain", 0.81015, 0.92503, 15),
        ("Steered", 0.68308, 0.91968, 14),
        ("Exact", 0.92484, 0.79149, 15),
        ("Edited by hand, año 1", 0.91668, 0.78405, 15),
    ],
)
def test_each_scenario_scores_as_it_did_when_it_was_saved(study, name, w_s, w_c, links):
    result = scoring.result_at(study.territory, study.scenarios[name])
    assert (result.plan.w_s, result.plan.w_c) == pytest.approx((w_s, w_c), abs=1e-5)
    assert len(result.graph) == links
    assert (result.optimal, result.fixed) == (name == "Exact", name.startswith("Edited"))
