"""Each browser's own studies, saved as the work happens."""
