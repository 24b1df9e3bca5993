import pytest

from tests.geodata.sites import serving


@pytest.fixture
def local_site(tmp_path):
    with serving(tmp_path / "site") as site:
        yield site
