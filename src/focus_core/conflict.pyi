# Reached only from Cython: see conflict.pxd.
