"""A grid of shifts, K, λ and seeds, solved on this machine or on a Dask cluster."""
