"""Integer casts for kernels."""

from typing import Any

import numpy as np

from mtzsolve.methods.kernels.jit import hot

# On a constant argument, this keeps the callee from being compiled again for that one value.
signed: Any = np.int64
# An index of this type needs no test for being negative.
unsigned: Any = np.uint32


@hot
def natural(number: int) -> int:
    """A number below 2³² that the compiler then knows not to be negative, and still signed."""
    return signed(unsigned(number))
