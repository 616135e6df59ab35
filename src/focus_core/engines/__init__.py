"""The filtering algorithms, and their registry."""
