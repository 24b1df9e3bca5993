"""Where the product keeps things on the user's machine."""

import os
from pathlib import Path

import platformdirs

HOME_VARIABLE = "EQUIPATROL_HOME"


def data_folder() -> Path:
    """For work that must not be lost."""
    home = os.environ.get(HOME_VARIABLE)
    return Path(home) if home else platformdirs.user_data_path("equipatrol", appauthor=False)


def cache_folder() -> Path:
    """For what can be fetched again."""
    home = os.environ.get(HOME_VARIABLE)
    if home:
        return Path(home) / "cache"
    return platformdirs.user_cache_path("equipatrol", appauthor=False)
