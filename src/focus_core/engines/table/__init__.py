"""The paper's weighted engine."""
