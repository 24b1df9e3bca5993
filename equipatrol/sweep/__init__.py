"""A grid of shifts, K, λ and seeds, solved on this machine or on a Dask cluster."""

from equipatrol.sweep.grid import Grid
from equipatrol.sweep.ledger import run_sweep

__all__ = ["Grid", "run_sweep"]
