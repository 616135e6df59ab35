"""The compiled kernels of focusgen. Only `focus_core.capi` is public."""
