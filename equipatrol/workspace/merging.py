"""Two versions of a study made into one, where two programs have changed it."""

from collections.abc import Mapping
from typing import Any

from equipatrol.studies import Study
from equipatrol.workspace.choices import unused_name

_ABSENT: Any = object()


def merged(base: Study, ours: Study, theirs: Study) -> Study:
    """Every change that either has made to `base`.

    Where both changed one choice, ours is the later and holds. Where both changed one scenario,
    both versions are kept; one that was changed outlives its deletion.
    """
    scenarios = _merged_entries(base.scenarios, ours.scenarios, theirs.scenarios)
    choices = _merged_entries(base.choices, ours.choices, theirs.choices)
    for field in choices:
        versions = [study.choices.get(field) for study in (base, ours, theirs)]
        if all(isinstance(version, dict) for version in versions):
            choices[field] = _merged_entries(*versions)  # type: ignore[arg-type]

    # Undo steps fit only the version of the scenario that they were made on.
    our_steps, their_steps = ours.choices["histories"], theirs.choices["histories"]
    steps = choices["histories"]
    for name, scenario in theirs.scenarios.items():
        if scenario not in (base.scenarios.get(name), scenarios.get(name)):
            copy = unused_name(name, scenarios)
            scenarios[copy] = scenario
            steps[name], steps[copy] = our_steps.get(name), their_steps.get(name)
        elif scenarios.get(name) != ours.scenarios.get(name):
            steps[name] = their_steps.get(name)
        elif scenarios.get(name) != scenario:
            steps[name] = our_steps.get(name)
    choices["histories"] = {name: steps[name] for name in scenarios if steps.get(name)}
    name = theirs.name if ours.name == base.name else ours.name
    return Study(ours.territory, scenarios, name, choices)


def _merged_entries(
    base: Mapping[str, Any], ours: Mapping[str, Any], theirs: Mapping[str, Any]
) -> dict[str, Any]:
    def entry(key: str) -> Any:
        before, our, their = (version.get(key, _ABSENT) for version in (base, ours, theirs))
        return their if our == before or (our is _ABSENT and their != before) else our

    entries = {key: entry(key) for key in {**ours, **theirs}}
    return {key: value for key, value in entries.items() if value is not _ABSENT}
