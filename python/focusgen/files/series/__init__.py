"""From a table to one series of consecutive slots, with their times."""
