"""The priced pass with costs, for `cheapest` and for the planner."""
