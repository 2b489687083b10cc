"""How numba kernels are declared, cached and compiled ahead of use."""
