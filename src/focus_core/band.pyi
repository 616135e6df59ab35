# Reached only from Cython: see band.pxd.
