import numpy as np
import pytest

from equipatrol.display.palette import MAIN_COLOURS, sector_colours, touching_sectors
from geodata.build import sector_map
from geodata.generated import generated_territory

CITY = generated_territory(300, seed=1)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("count", [2, 6, 77])
def test_linked_areas_of_different_sectors_never_have_one_colour(count, seed):
    names = np.random.default_rng(seed).integers(count, size=300).astype(str)
    sectors = sector_map(CITY.ids, names.tolist())
    colours = sector_colours(CITY, sectors, like=CITY.current["current"])
    for a, b in CITY.edges[["a", "b"]].to_numpy():
        assert names[a] == names[b] or colours[names[a]] != colours[names[b]]


def test_an_ordinary_map_needs_only_the_main_colours():
    assert set(sector_colours(CITY, CITY.current["current"]).values()) <= set(MAIN_COLOURS)


def test_twenty_sectors_that_share_a_hot_spot_all_differ():
    sectors = {str(number): (CITY.ids[0],) for number in range(20)}
    assert len(set(sector_colours(CITY, sectors).values())) == 20


def test_one_set_of_colours_serves_before_and_after():
    today = CITY.current["current"]
    names = np.random.default_rng(0).permutation(list(today)).tolist()
    after = dict(zip(names, today.values(), strict=True))
    colours = sector_colours(CITY, after, like=today)
    for plan in (today, after):
        for name, others in touching_sectors(CITY, plan).items():
            assert colours[name] not in {colours[other] for other in others}
    assert sector_colours(CITY, today, like=today) == sector_colours(CITY, today)
