"""Boundaries, census tables, incidents and current sectors, joined into a territory."""
