"""For any processor."""
include "vectors.pxi"
