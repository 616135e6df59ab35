# Reached only from Cython: see priced.pxd.
