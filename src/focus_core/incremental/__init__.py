"""Filtering that costs what changed since the last call. docs/algorithms.md has the method."""
