"""The CPU detector, and what is compiled once for each instruction set."""
