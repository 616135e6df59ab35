# Reached only from Cython: see arrays.pxd.
