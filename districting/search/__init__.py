"""The compiled search that proposes plans."""
