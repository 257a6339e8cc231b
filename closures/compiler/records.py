"""Records: annotated classes that NumPy sees as dtypes, and compiled code as pointers to C structs.

A field is a number, a bool, `Lanes` or another record. `Annotated[list[T], n]` holds n items in place, and
`Annotated[list[T], ELSEWHERE]` the address of some. NaN stands for None. Assigning to a record copies it.
Nothing checks an index.
"""

import functools
import operator
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, lower_getattr_generic, lower_setattr_generic, models, register_model
from numpy.typing import NDArray

from riserflow.closures.compiler.internals import declare, declare_attributes, raw_memcpy
from riserflow.closures.compiler.lanes import ADDRESS, LANES, VECTOR, WIDTH, Lanes, operation, pack, values_of

ELSEWHERE = "elsewhere"

_SCALARS: dict[Any, Any] = {
    float: types.float64,
    float | None: types.float64,
    complex: types.complex128,
    int: types.int64,
    bool: types.boolean,
}

#: Lanes that straddle two lines of the processor's cache are slow to read.
_LINE = 8 * WIDTH


class Pointer(types.Type):
    """A record. Lanes that are read through a `branching` pointer can be branched on; see `lanes.Branching`."""

    def __init__(self, record: type, branching: bool = False) -> None:
        super().__init__(f"{record.__name__}{'Argument' * branching}")
        self.record, self.branching = record, branching

    @property
    def key(self) -> Any:
        return self.record, self.branching


class _List(types.Type):
    def __init__(self, item: Any) -> None:
        super().__init__(f"list[{item}]")
        self.item = item

    @property
    def key(self) -> Any:
        return self.item


register_model(Pointer)(models.OpaqueModel)
register_model(_List)(models.OpaqueModel)


class _Field(NamedTuple):
    kind: Any  #: its type in compiled code
    dtype: np.dtype[Any]
    alignment: int
    indirect: bool = False


def _field(hint: Any) -> _Field:
    if hint == Lanes:
        return _Field(LANES, np.dtype(("f8", WIDTH)), _LINE)
    if get_origin(hint) is Annotated:
        inner, note = get_args(hint)
        if get_origin(inner) is not list:
            return _field(inner)
        item = _field(get_args(inner)[0])
        if note == ELSEWHERE:
            return _Field(_List(item.kind), np.dtype("u8"), 8, indirect=True)
        return _Field(_List(item.kind), np.dtype((item.dtype, note)), item.alignment)
    if hint in _SCALARS:
        dtype = np.dtype(_SCALARS[hint].name)
        return _Field(_SCALARS[hint], dtype, dtype.itemsize)
    return _Field(Pointer(hint), layout(hint), max(each.alignment for each in _fields(hint).values()))


@functools.cache
def _fields(record: type) -> dict[str, _Field]:
    return {name: _field(hint) for name, hint in get_type_hints(record, include_extras=True).items()}


@functools.cache
def layout(record: type) -> np.dtype[np.void]:
    """The NumPy dtype of a record class."""
    fields, offsets, size = _fields(record), [], 0
    for field in fields.values():
        offsets.append(size + -size % field.alignment)
        size = offsets[-1] + field.dtype.itemsize
    size += -size % max(each.alignment for each in fields.values())
    formats = [each.dtype for each in fields.values()]
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": size}, align=True)


def allocate(record: type, count: int) -> NDArray[Any]:
    """Zeroed records that begin on a line of the cache."""
    size = count * layout(record).itemsize
    raw = np.zeros(size + _LINE, np.uint8)
    start = -raw.ctypes.data % _LINE
    return raw[start : start + size].view(layout(record))


def address_of(array: NDArray[Any]) -> int:
    """Where an array's records begin. The caller keeps the array alive while compiled code uses it."""
    return int(array.ctypes.data)


def from_address(record: type, branching: bool = False) -> Any:
    """Make the compiled function that takes an address for a record of this class."""
    return operation(types.int64, Pointer(record, branching))(lambda builder, at: builder.inttoptr(at, ADDRESS))


def on_stack(record: type) -> Any:
    """Make the compiled function that gives a blank record, which lasts until its caller returns."""

    def reserve(builder: Any) -> Any:
        with builder.goto_entry_block():
            space = builder.alloca(ir.ArrayType(ir.IntType(8), layout(record).itemsize))
        space.align = _LINE
        return builder.bitcast(space, ADDRESS)

    return operation(Pointer(record))(reserve)


def copier(record: type) -> Any:
    """Make the compiled function that copies a record from one address to another."""

    def copy(builder: Any, source: Any, target: Any) -> Any:
        places = (builder.inttoptr(each, ADDRESS) for each in (target, source))
        raw_memcpy(builder, *places, source.type(layout(record).itemsize), 1)
        return target

    return operation(types.int64, types.int64, types.int64)(copy)


@operation(types.int64, types.int64)
def take_number(builder: Any, address: Any) -> Any:
    """`take_number(address)`: the count that stands there, which is raised by one. No two threads get the same."""
    return builder.atomic_rmw("add", builder.inttoptr(address, address.type.as_pointer()), address.type(1), "monotonic")


def _size(kind: Any) -> int:
    if isinstance(kind, Pointer):
        return layout(kind.record).itemsize
    return _LINE if kind == LANES else np.dtype(kind.name).itemsize


def _load(context: Any, builder: Any, kind: Any, place: Any) -> Any:
    if isinstance(kind, Pointer | _List):
        return place
    if kind == LANES:
        return pack(builder, builder.load(builder.bitcast(place, VECTOR.as_pointer()), align=8))
    return context.unpack_value(builder, kind, builder.bitcast(place, context.get_data_type(kind).as_pointer()))


def _store(context: Any, builder: Any, kind: Any, place: Any, value: Any) -> None:
    if isinstance(kind, Pointer):
        raw_memcpy(builder, place, value, context.get_constant(types.intp, _size(kind)), 1)
    elif kind == LANES:
        builder.store(values_of(builder, value), builder.bitcast(place, VECTOR.as_pointer()), align=8)
    else:
        context.pack_value(builder, kind, value, builder.bitcast(place, context.get_data_type(kind).as_pointer()))


def _place(builder: Any, kind: Pointer, pointer: Any, name: str) -> Any:
    fields: Any = layout(kind.record).fields
    return builder.gep(pointer, [ir.IntType(64)(fields[name][1])], inbounds=True)


def _type_field(pointer: Pointer, name: str) -> Any:
    field = _fields(pointer.record).get(name)
    return field and field.kind


declare_attributes(Pointer, _type_field)


@lower_getattr_generic(Pointer)
def _get(context: Any, builder: Any, kind: Pointer, pointer: Any, name: str) -> Any:
    field, place = _fields(kind.record)[name], _place(builder, kind, pointer, name)
    if field.indirect:
        return builder.inttoptr(_load(context, builder, types.uint64, place), ADDRESS)
    value = _load(context, builder, field.kind, place)
    return builder.insert_value(value, pointer, 1) if kind.branching and field.kind == LANES else value


@lower_setattr_generic(Pointer)
def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    kind, given = signature.args
    field = _fields(kind.record)[name]
    if kind.branching or isinstance(field.kind, _List):
        raise TypeError(f"{kind}.{name} cannot be assigned.")
    value = context.cast(builder, arguments[1], given, field.kind)
    _store(context, builder, field.kind, _place(builder, kind, arguments[0], name), value)


def _type_get_item(items: Any, *_: Any) -> Any:
    return items.item(items, types.int64) if isinstance(items, _List) else None


def _type_set_item(items: Any, *_: Any) -> Any:
    return types.none(items, types.int64, items.item) if isinstance(items, _List) else None


declare(operator.getitem, _type_get_item)
declare(operator.setitem, _type_set_item)


def _item(builder: Any, kind: _List, items: Any, index: Any) -> Any:
    return builder.gep(items, [builder.mul(index, index.type(_size(kind.item)))], inbounds=True)


@lower_builtin(operator.getitem, _List, types.int64)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _load(context, builder, signature.return_type, _item(builder, signature.args[0], *arguments))


@lower_builtin(operator.setitem, _List, types.int64, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    items, index, value = arguments
    _store(context, builder, signature.args[2], _item(builder, signature.args[0], items, index), value)
    return context.get_dummy_value()
