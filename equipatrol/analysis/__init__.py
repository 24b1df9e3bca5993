"""Questions that take many solves or scorings."""
