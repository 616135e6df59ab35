"""Filtering under min_length, rest, before and ends."""
