# Reached only from Cython: see lemmas.pxd.
