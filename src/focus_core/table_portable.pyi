BUILD: object  # a capsule around the `Build` of cell.pxd
