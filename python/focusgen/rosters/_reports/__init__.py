"""Wards and rosters, written out for people: in words, in workbooks and as a picture."""
