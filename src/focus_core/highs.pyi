# Reached only from Cython: see highs.pxd.
