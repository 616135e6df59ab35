"""Weighted filtering of a sequence that fits in one word, with every count in a vector lane."""
