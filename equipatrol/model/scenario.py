"""What a solve leaves behind: small, plain data from which any result can be scored again."""

from dataclasses import asdict, dataclass
from typing import Any

from districting import Payoff, Proof
from equipatrol.model.settings import Settings
from geodata import SectorMap


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The plans found for some settings, or one fixed plan.

    plans: the pool. Each λ takes the best of them.
    payoff: sets the weights of the compromise. None where only one end was searched.
    proofs: bounds that are tighter than the free-allocation bound.
    fixed: the one plan was given (today's, or edited by hand), not searched for.
    """

    settings: Settings
    plans: tuple[SectorMap, ...]
    payoff: Payoff | None = None
    proofs: tuple[Proof, ...] = ()
    fixed: bool = False
    seconds: float = 0.0
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve. `best` is a usable scenario, once there is one."""

    message: str
    fraction: float
    w_s: float | None = None
    w_c: float | None = None
    best: Scenario | None = None


def scenario_to_json(scenario: Scenario) -> dict[str, Any]:
    return asdict(scenario)


def settings_from_json(saved: dict[str, Any]) -> Settings:
    return Settings(**{name: _with_tuples(value) for name, value in saved.items()})


def scenario_from_json(saved: dict[str, Any]) -> Scenario:
    return Scenario(
        settings=settings_from_json(saved["settings"]),
        plans=tuple({name: tuple(ids) for name, ids in plan.items()} for plan in saved["plans"]),
        payoff=Payoff(**saved["payoff"]) if saved["payoff"] else None,
        proofs=tuple(Proof(**proof) for proof in saved["proofs"]),
        fixed=saved["fixed"],
        seconds=saved["seconds"],
        notices=tuple(saved["notices"]),
    )


def _with_tuples(value: Any) -> Any:
    return tuple(map(_with_tuples, value)) if isinstance(value, list | tuple) else value
