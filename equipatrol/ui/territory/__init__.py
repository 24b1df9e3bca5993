"""The parts of the Territory page."""
