"""Keeping the rows that have chosen values."""

import re
from collections.abc import Sequence

import numpy as np

from geodata.errors import InputError
from geodata.importing.ids import bare_id
from geodata.importing.recipe import Filter
from geodata.reading.cells import Texts, as_text
from geodata.reading.dataset import Dataset
from geodata.shapes import Mask
from geodata.text import folded, listed


def rows_passing(dataset: Dataset, filters: Sequence[Filter]) -> Mask:
    """A value that no row has is refused, since it is most likely mistyped."""
    passing = np.ones(len(dataset.rows), dtype=bool)
    for column in dict.fromkeys(dataset.column(rule.column) for rule in filters):
        texts = as_text(dataset.rows[column])
        rules = [rule for rule in filters if dataset.column(rule.column) == column]
        wanted = [rows_with(texts, rule.value, dataset) for rule in rules if not rule.exclude]
        unwanted = [rows_with(texts, rule.value, dataset) for rule in rules if rule.exclude]
        passing &= np.any(wanted or [passing], axis=0) & ~np.any(unwanted, axis=0)
    if not passing.any():
        raise InputError(f"No row of {dataset.name} passes all the filters. Remove one.")
    return passing


def rows_with(texts: Texts, value: str, dataset: Dataset) -> Mask:
    """Rows with this value, in any letter case and with or without leading zeros."""
    codes, distinct = texts.factorize()
    pattern = re.compile(".*".join(map(re.escape, folded(value).split("*"))))
    bare = bare_id(value)
    fits = np.array([bool(pattern.fullmatch(folded(t))) or bare_id(t) == bare for t in distinct])
    if not fits.any():
        raise InputError(
            f"No row of {dataset.name} has “{value}” in column {texts.name}. "
            f"Its commonest values are: {listed(texts.value_counts().index, 12)}."
        )
    return np.asarray(fits[codes])
