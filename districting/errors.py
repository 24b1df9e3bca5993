"""Why no plan could be drawn, in numbers that the application turns into names."""

from collections.abc import Sequence
from enum import Enum, auto


class Obstacle(Enum):
    PINS_APART = auto()
    CUT_OFF = auto()
    NO_FREE_AREA = auto()
    MOVES = auto()
    TRAVEL = auto()
    WORKLOAD = auto()
    CEILING = auto()


class UnmetError(ValueError):
    """`figure` is the nearest that any plan came: moves, minutes, imbalance or contact."""

    def __init__(
        self, obstacle: Obstacle, *, figure: float = 0.0, sector: int = 0, areas: Sequence[int] = ()
    ) -> None:
        super().__init__(obstacle.name)
        self.obstacle, self.figure, self.sector, self.areas = obstacle, figure, sector, list(areas)
