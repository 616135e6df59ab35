# Reached only from Cython: see workspace.pxd.
