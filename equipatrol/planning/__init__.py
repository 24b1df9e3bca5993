"""Solving, scoring and editing plans."""
