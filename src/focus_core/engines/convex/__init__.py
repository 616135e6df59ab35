"""Our weighted engine."""
