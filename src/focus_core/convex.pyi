# Reached only from Cython: see convex.pxd.
