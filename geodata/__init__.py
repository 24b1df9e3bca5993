"""Files to a checked territory and its graph, and back."""

from geodata.errors import InputError
from geodata.madrid.schematic import schematic_madrid
from geodata.territory import SectorMap, Territory
from geodata.tidy import read_territory

__all__ = ["InputError", "SectorMap", "Territory", "read_territory", "schematic_madrid"]
