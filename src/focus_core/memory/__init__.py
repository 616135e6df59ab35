"""The workspace of a call, and the arena from which kernels take their arrays."""
