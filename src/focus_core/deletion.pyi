# Reached only from Cython: see deletion.pxd.
