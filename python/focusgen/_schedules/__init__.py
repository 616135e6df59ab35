"""`cheapest`: the schedule of least cost, its quotas, and why there may be none."""
