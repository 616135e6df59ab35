"""The paper's three experiments, and long sequences: `make experiments`."""
