"""The kernels, built with AVX2 and BMI2. Import it only where the processor has them."""
include "kernels.pxi"
