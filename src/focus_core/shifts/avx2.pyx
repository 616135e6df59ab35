"""Import it only where the processor has AVX2."""
include "vectors.pxi"
