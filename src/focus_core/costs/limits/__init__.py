"""`cheapest` within limits: tables over the graph of one pass."""
