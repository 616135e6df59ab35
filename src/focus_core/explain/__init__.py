"""Conflicts: the labels that admit no solution."""
