import pytest


@pytest.fixture
def few_rounds(monkeypatch):
    """Searches in this process end after three rounds without a gain, whatever the clock says."""
    for name in ("PATIENCE", "MOST_PATIENCE"):
        monkeypatch.setattr(f"districting.search.goals.{name}", 3)
