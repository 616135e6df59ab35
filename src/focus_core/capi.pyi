ADDRESSES: dict[str, int]  # of the C functions in capi.pxd, by name
