# Reached only from Cython: see splice.pxd.
