"""Sixteen whole numbers that a kernel works on as one, so that it can follow sixteen variants at once.

They are LLVM's vectors, which become whatever wide instructions the processor has. numba finds none by itself
in a loop that chooses. Each lane holds 32 bits. `+`, `-`, `&`, `|`, `<`, `>=` and `==` work lane by lane, and
take a plain number as the same in every lane. A comparison gives -1 where it holds, and 0 elsewhere.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

WIDTH = 16

_WORD = ir.IntType(32)
_VECTOR = ir.VectorType(_WORD, WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _vectors(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    def spread(value: Any, kind: Any) -> Any:
        first = builder.insert_element(
            _VECTOR(None), context.cast(builder, value, kind, types.int32), _WORD(0)
        )
        return builder.shuffle_vector(first, first, _VECTOR(None))

    pairs = zip(arguments, signature.args, strict=True)
    return [spread(value, kind) if isinstance(kind, types.Integer) else value for value, kind in pairs]


def _lowered(build: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *call: build(call[1], *_vectors(*call))


def _holds(builder: Any, condition: Any) -> Any:
    return builder.icmp_signed("<", condition, _VECTOR(None))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, first, second: builder.sext(builder.icmp_signed(sign, first, second), _VECTOR)


def _operators() -> None:
    def typed(template: Any, arguments: Any, keywords: Any) -> Any:
        return _LANES(*map(types.unliteral, arguments)) if _LANES in arguments else None

    for function, build in (
        (operator.add, ir.IRBuilder.add),
        (operator.sub, ir.IRBuilder.sub),
        (operator.and_, ir.IRBuilder.and_),
        (operator.or_, ir.IRBuilder.or_),
        (operator.lt, _comparison("<")),
        (operator.ge, _comparison(">=")),
        (operator.eq, _comparison("==")),
    ):
        infer_global(function)(type(function.__name__, (AbstractTemplate,), {"generic": typed}))
        for kinds in ((_LANES, _LANES), (_LANES, types.Integer), (types.Integer, _LANES)):
            lower_builtin(function, *kinds)(_lowered(build))


_operators()


@intrinsic  # type: ignore[untyped-decorator]
def spread(typing: Any, number: Any) -> Any:
    """The same number in every lane."""
    return _LANES(number), _lowered(lambda builder, vector: vector)


@intrinsic  # type: ignore[untyped-decorator]
def pick(typing: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first` in the lanes where a comparison holds, and `second` in the others."""
    build = _lowered(lambda builder, chosen, *pair: builder.select(_holds(builder, chosen), *pair))
    return _LANES(condition, first, second), build


@intrinsic  # type: ignore[untyped-decorator]
def least(typing: Any, first: Any, second: Any) -> Any:
    build = _lowered(lambda builder, *pair: builder.select(builder.icmp_signed("<", *pair), *pair))
    return _LANES(first, second), build


@intrinsic  # type: ignore[untyped-decorator]
def most(typing: Any, first: Any, second: Any) -> Any:
    build = _lowered(lambda builder, *pair: builder.select(builder.icmp_signed(">", *pair), *pair))
    return _LANES(first, second), build


@intrinsic  # type: ignore[untyped-decorator]
def bits(typing: Any, condition: Any) -> Any:
    """A plain number, with a bit for each lane in which a comparison holds."""

    def build(builder: Any, chosen: Any) -> Any:
        return builder.zext(builder.bitcast(_holds(builder, chosen), ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(condition), _lowered(build)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, item: Any) -> Any:
    kind = signature.args[0]
    if (kind.dtype, kind.layout) != (types.int32, "C"):
        raise TypeError("lanes are kept in contiguous arrays of int32")
    return builder.bitcast(context.make_array(kind)(context, builder, arguments[0]).data, item.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def read(typing: Any, array: Any, row: Any) -> Any:
    """A row of an array whose last axis is the lanes. Its other axes count as one, and are not checked."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = _address(context, builder, signature, arguments, _VECTOR)
        return builder.load(builder.gep(rows, [arguments[1]]), align=4)

    return _LANES(array, types.int64), build


@intrinsic  # type: ignore[untyped-decorator]
def write(typing: Any, array: Any, row: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        rows = _address(context, builder, signature, arguments, _VECTOR)
        builder.store(arguments[2], builder.gep(rows, [arguments[1]]), align=4)

    return types.void(array, types.int64, _LANES), build


@intrinsic  # type: ignore[untyped-decorator]
def gather(typing: Any, array: Any, places: Any) -> Any:
    """In each lane, the item of an array at that lane's own place, which is not checked."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items, found = _address(context, builder, signature, arguments, _WORD), _VECTOR(None)
        for lane in map(_WORD, range(WIDTH)):
            place = builder.zext(builder.extract_element(arguments[1], lane), ir.IntType(64))
            found = builder.insert_element(found, builder.load(builder.gep(items, [place])), lane)
        return found

    return _LANES(array, _LANES), build
