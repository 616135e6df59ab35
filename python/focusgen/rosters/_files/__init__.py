"""Wards and rosters, read from the files in which people keep them."""
