"""From a ward to a roster and a bound on its cost."""
