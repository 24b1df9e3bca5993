"""The parts of the search that Numba compiles."""
