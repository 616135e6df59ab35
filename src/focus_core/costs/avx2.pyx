"""Four rows at a time. Import it only where the processor has AVX2."""
include "vectors.pxi"
include "kernel.pxi"
