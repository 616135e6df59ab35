# Reached only from Cython: see pipeline.pxd.
