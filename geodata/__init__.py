"""Files to a checked territory and its graph, and back."""

from geodata.errors import InputError
from geodata.territory import SectorMap, Territory

__all__ = ["InputError", "SectorMap", "Territory"]
