"""Atomic operations on an array of 64-bit integers, by which kernels on two threads agree.

They are sequentially consistent, so a thread that sees one also sees all that was written before.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


def _fetch_add(typing: Any, array: Any, index: Any, amount: Any) -> Any:
    """Add to array[index], and return what it held before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.atomic_rmw("add", address, arguments[2], "seq_cst")

    return types.int64(types.int64[::1], types.intp, types.int64), generate


def _compare_and_swap(typing: Any, array: Any, index: Any, old: Any, new: Any) -> Any:
    """Set array[index] to `new` if it holds `old`, and say whether it did."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.extract_value(builder.cmpxchg(address, *arguments[2:], "seq_cst"), 1)

    return types.boolean(types.int64[::1], types.intp, types.int64, types.int64), generate


def _load(typing: Any, array: Any, index: Any) -> Any:
    """Read array[index] afresh, so that a loop can wait on it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "seq_cst", 8)

    return types.int64(types.int64[::1], types.intp), generate


fetch_add: Any = intrinsic(_fetch_add)
compare_and_swap: Any = intrinsic(_compare_and_swap)
load: Any = intrinsic(_load)
