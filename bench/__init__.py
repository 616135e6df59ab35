"""Benchmarks and the paper's experiments. They are not installed; run them from a clone."""
