"""The harnesses, and what else the tests share."""
