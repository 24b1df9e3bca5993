"""Patrol sectors that are fair to places and to population groups."""
