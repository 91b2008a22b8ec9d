"""Single instructions that kernels need, and that numba lacks or is slow to compile."""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic


def _unpredictable(builder: Any, condition: Any, first: Any, second: Any) -> Any:
    chosen = builder.select(condition, first, second)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


def _choosing(comparison: str) -> Any:
    def choose(typing_context: Any, first: Any, second: Any) -> Any:
        def select(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
            return _unpredictable(builder, builder.icmp_signed(comparison, *pair), *pair)

        whole = isinstance(first, types.Integer) and isinstance(second, types.Integer)
        return (types.int64(types.int64, types.int64), select) if whole else None

    return intrinsic(choose)


def _pick(typing_context: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first if condition else second` for whole numbers, without a branch that could be mispredicted."""

    def select(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _unpredictable(builder, *arguments)

    return types.int64(types.boolean, types.int64, types.int64), select


def _rarely(typing_context: Any, condition: Any) -> Any:
    """A condition that seldom holds, so that what it guards is laid out of the way."""

    def expect(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        function = builder.module.declare_intrinsic("llvm.expect.i1", fnty=ir.FunctionType(bit, [bit, bit]))
        return builder.call(function, [context.is_true(builder, condition, arguments[0]), bit(0)])

    return types.boolean(condition), expect


def _prefetch(typing_context: Any, record: Any) -> Any:
    """Ask the processor to fetch a record that will soon be needed. Any address is harmless."""

    def hint(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", fnty=kind)
        to_write, keep_close, as_data = word(1), word(3), word(1)
        builder.call(function, [builder.bitcast(arguments[0], address), to_write, keep_close, as_data])

    return types.void(record), hint


least, most = _choosing("<"), _choosing(">")
"""`min` and `max` of two whole numbers, each of which numba would compile as a function of its own."""
pick, rarely, prefetch = intrinsic(_pick), intrinsic(_rarely), intrinsic(_prefetch)
