# Reached only from Cython: see mincards.pxd.
