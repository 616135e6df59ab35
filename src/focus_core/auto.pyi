# Reached only from Cython: see auto.pxd.
