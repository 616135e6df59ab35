"""The kernels, built with AVX2. Import it only where the processor has AVX2."""
include "kernels.pxi"
