"""One person's rules as the kernels read them, and whether any schedule keeps them."""
