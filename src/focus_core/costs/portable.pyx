"""Two rows at a time, on any processor."""
include "vectors.pxi"
include "kernel.pxi"
