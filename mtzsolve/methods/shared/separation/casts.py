"""Integer casts for kernels."""

from typing import Any

import numpy as np

# On a constant argument, this keeps the callee from being compiled again for that one value.
signed: Any = np.int64
# An index of this type needs no test for being negative.
unsigned: Any = np.uint32
