"""The unweighted engine."""
