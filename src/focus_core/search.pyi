# Reached only from Cython: see search.pxd.
