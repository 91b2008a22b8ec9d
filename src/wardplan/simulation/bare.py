"""Arrays stripped to their address, for a kernel that hands many of them from helper to helper.

numba passes an array as seven words, and the time to compile grows with the words passed. A bare array is
one word. It can only be indexed, from 0: it has no length, and nothing checks its bounds.
"""

import operator
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model


class _Records(types.CPointer):  # type: ignore[misc]
    """numba's own pointer would copy a record out, where a kernel needs to change it in place."""


def _record_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [arguments[1]])


def _bare(typing_context: Any, array: Any) -> Any:
    if array.ndim != 1 or array.layout != "C":
        return None

    def address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    pointer = _Records if isinstance(array.dtype, types.Record) else types.CPointer
    return pointer(array.dtype)(array), address


def _prefetch(typing_context: Any, record: Any) -> Any:
    """Ask the processor to fetch a record that will soon be needed. Any address is harmless."""

    def hint(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", fnty=kind)
        to_write, keep_close, as_data = word(1), word(3), word(1)
        builder.call(function, [builder.bitcast(arguments[0], address), to_write, keep_close, as_data])

    return types.void(record), hint


register_model(_Records)(models.PointerModel)
lower_builtin(operator.getitem, _Records, types.Integer)(_record_at)
bare, prefetch = intrinsic(_bare), intrinsic(_prefetch)
