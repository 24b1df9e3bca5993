"""The sentences of `Territory.simulated` that last as long as their streets or calls do."""

SIMULATED_STREETS = "Simulated streets: a generated grid, with invented names and speeds."
SIMULATED_CALLS = "Simulated calls: their number, places and minutes are generated."


def relabelled(label: str, sentence: str, holds: bool) -> str:
    """The label with this sentence at its end, or without it."""
    rest = " ".join(filter(None, map(str.strip, label.split(sentence))))
    return f"{rest} {sentence}".strip() if holds else rest
