"""Many arrays as one argument, for a kernel that hands them all from helper to helper.

numba passes an array as seven words, and the time to compile grows with the words passed. A bundle is one
word. In compiled code its arrays can only be indexed, from 0: they have no length, and nothing checks their
bounds. Its switches are constants, so the code behind one that is off is never compiled.
"""

import operator
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import from_dtype, types
from numba.core import cgutils
from numba.core import ir as numba_ir
from numba.core.rewrites import Rewrite, register_rewrite
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)
from numpy.typing import NDArray

Switches = tuple[tuple[str, bool], ...]

_MOST_AXES = 3


class Bundle:
    """Arrays by name. Those named in `single` hold one record, which compiled code sees in their place."""

    def __init__(self, single: tuple[str, ...], switches: Switches, **arrays: NDArray[Any]) -> None:
        self.arrays, self._places = list(arrays.values()), tuple(arrays)
        self._numba_type_ = _type_of(self._places, tuple(map(_kind, self.arrays)), single, switches)

    def update(self, **arrays: NDArray[Any]) -> None:
        """Replace some arrays by others of the same type."""
        for name, array in arrays.items():
            at = self._places.index(name)
            before = self.arrays[at].dtype
            if _kind(array) is not before and array.dtype != before:  # comparing records is slow
                raise TypeError(f"{name} has changed its type")
            self.arrays[at] = array


def _kind(array: NDArray[Any]) -> np.dtype[Any]:
    if not array.flags.c_contiguous or array.ndim > _MOST_AXES:
        raise TypeError(f"an array in a bundle must be contiguous, with at most {_MOST_AXES} axes")
    return array.dtype


class _Records(types.CPointer):  # type: ignore[misc]
    """numba's own pointer would copy a record out, where a kernel needs to change it in place."""


class _BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, fields: dict[str, Any], switches: dict[str, bool]) -> None:
        self.fields, self.switches = fields, switches
        self.places = {name: at for at, name in enumerate(fields)}
        super().__init__(f"Bundle({len(fields)}, {[name for name, on in switches.items() if on]})")

    @property
    def key(self) -> Any:
        return tuple(self.fields.items()), tuple(self.switches.items())


@cache
def _type_of(
    names: tuple[str, ...], dtypes: tuple[Any, ...], single: tuple[str, ...], switches: Switches
) -> Any:
    def seen_as(name: str, dtype: Any) -> Any:
        item = from_dtype(dtype)
        return item if name in single else _Records(item) if dtype.names else types.CPointer(item)

    return _BundleType(dict(zip(names, map(seen_as, names, dtypes), strict=True)), dict(switches))


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> Any:
        return types.boolean if name in bundle.switches else bundle.fields.get(name)


def _field(context: Any, builder: Any, bundle: _BundleType, value: Any, name: str) -> Any:
    if name in bundle.switches:
        return context.get_constant(types.boolean, bundle.switches[name])
    addresses = builder.bitcast(value, context.get_value_type(bundle.fields[name]).as_pointer())
    address = builder.load(builder.gep(addresses, [ir.IntType(32)(bundle.places[name])]))
    address.set_metadata("invariant.load", builder.module.add_metadata([]))
    return address


class _Switches(Rewrite):  # type: ignore[misc]
    """Turns each switch into a constant before types are worked out, so that numba prunes dead branches."""

    def __init__(self, state: Any) -> None:
        super().__init__(state)
        given = zip(state.func_ir.arg_names, state.args, strict=False)
        self._switches = {name: kind.switches for name, kind in given if isinstance(kind, _BundleType)}

    def match(self, function: Any, block: Any, *_: Any) -> bool:
        self._function, self._block = function, block
        self._found = [
            line
            for line in (block.find_insts(numba_ir.Assign) if self._switches else ())
            if isinstance(line.value, numba_ir.Expr)
            and line.value.op == "getattr"
            and line.value.attr in self._switches.get(line.value.value.name, ())
        ]
        return bool(self._found)

    def apply(self) -> Any:
        for line in self._found:
            line.value = numba_ir.Const(self._switches[line.value.value.name][line.value.attr], line.loc)
            self._function._definitions[line.target.name] = [line.value]
        return self._block


def _unbox(bundle: _BundleType, python_object: Any, c: Any) -> Any:
    """A bundle becomes the address of a list of its arrays' addresses, which lasts for the call."""
    builder, arrays = c.builder, c.pyapi.object_getattr_string(python_object, "arrays")
    addresses = cgutils.alloca_once(builder, cgutils.voidptr_t, len(bundle.fields))
    parts = c.context.make_array(types.Array(types.int8, _MOST_AXES, "C"))(c.context, builder)
    with cgutils.for_range(builder, cgutils.intp_t(len(bundle.fields))) as loop:
        into = builder.bitcast(parts._getpointer(), cgutils.voidptr_t)
        c.pyapi.numba_array_adaptor(c.pyapi.list_getitem(arrays, loop.index), into)
        builder.store(parts.data, builder.gep(addresses, [loop.index]))
    c.pyapi.decref(arrays)
    return NativeValue(builder.bitcast(addresses, cgutils.voidptr_t))


def _record_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(arguments[0], [context.cast(builder, arguments[1], signature.args[1], types.intp)])


register_model(_Records)(models.PointerModel)
register_model(_BundleType)(models.OpaqueModel)
lower_builtin(operator.getitem, _Records, types.Integer)(_record_at)
infer_getattr(_Fields)
lower_getattr_generic(_BundleType)(_field)
register_rewrite("before-inference")(_Switches)
unbox(_BundleType)(_unbox)
