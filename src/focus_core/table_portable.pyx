"""The table kernel, built for any processor."""
include "table_kernel.pxi"
