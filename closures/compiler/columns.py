"""Records of floats that are stored a column to a field, so that eight rows of one field are `Lanes`.

In compiled code `table[i]` is one row, whose fields are numbers. `eight(table, i)` and `some(table, i, count)` are
several rows, whose fields are lanes. NumPy sees an ordinary array of records.

Each column has a margin, so `eight` may begin anywhere from row −1 to the second beyond the last. The margin holds
whatever was last written there, often NaN. So a loop sets the row beyond an end just before it needs it, and leaves the
rest out of any sum or extreme with `among`.
"""

import operator
from typing import Any, Generic, TypeVar, get_args, get_type_hints

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, lower_getattr_generic, lower_setattr_generic, models, register_model
from numpy.typing import NDArray

from riserflow.closures.compiler.decorators import inlined
from riserflow.closures.compiler.internals import declare, declare_attributes, make_anonymous_struct
from riserflow.closures.compiler.lanes import LANES, VECTOR, WIDTH, LaneMask, Lanes, constant, pack, values_of
from riserflow.closures.compiler.records import Pointer, address_of, allocate

Row = TypeVar("Row")

_OFFSETS = constant(range(WIDTH))
_WORD, _NUMBER = ir.IntType(64), ir.DoubleType()


class ColumnTable(Generic[Row]):
    """Where the columns are. A record's field has a subclass, such as `class Cells(ColumnTable[Cell])`."""

    address: int  #: of the first row of the first column
    pitch: int  #: the rows from one column to the next

    def __getitem__(self, index: int) -> Row:
        raise TypeError("Only compiled code can read a table.")


def eight(table: ColumnTable[Row], first: int) -> Row:
    """Eight rows."""
    raise TypeError("Only compiled code can read a table.")


def some(table: ColumnTable[Row], first: int, count: int) -> Row:
    """From one to eight rows. The spare lanes are read as copies of the last row, and are not written."""
    raise TypeError("Only compiled code can read a table.")


@inlined
def rows_from(first: int) -> Lanes:
    """The index of each of eight rows."""
    return first + _OFFSETS


@inlined
def among(first: int, count: int) -> LaneMask:
    """Which of eight rows are in a table of `count`."""
    return count - first > _OFFSETS


class _Line:
    numbers: Lanes


def allocate_tables(record: type, rows: int, tables: int) -> NDArray[Any]:
    """Zeroed records, by row and then by table."""
    names = list(get_type_hints(record))
    # With an odd number of lines, the columns do not compete for the same places in the processor's cache.
    lines = (rows // WIDTH + 3) | 1
    offsets = [8 * WIDTH * lines * column for column in range(len(names))]
    dtype = np.dtype({"names": names, "formats": ["f8"] * len(names), "offsets": offsets})
    space = allocate(_Line, lines * len(names) * max(tables, 1))
    return np.ndarray((rows, tables), dtype, space, offset=8 * WIDTH, strides=(8, 8 * WIDTH * lines * len(names)))


def allocate_table(record: type, rows: int) -> NDArray[Any]:
    """Zeroed records."""
    return allocate_tables(record, rows, 1)[:, 0]


def table_of(rows: NDArray[Any]) -> tuple[int, int]:
    """The fields of a `ColumnTable`. The caller keeps the array alive while compiled code uses it."""
    return address_of(rows), rows.dtype.fields[rows.dtype.names[1]][1] // 8  # type: ignore[index]


class _Rows(types.Type):
    """What `reader` gives: the address of its first row, the table's pitch and the number of rows."""

    def __init__(self, record: type, reader: Any) -> None:
        super().__init__(f"{reader.__name__}({record.__name__})")
        self.record, self.reader = record, reader
        self.names = list(get_type_hints(record))
        self.field = types.float64 if reader is operator.getitem else LANES

    @property
    def key(self) -> Any:
        return self.record, self.reader


_ROWS = ir.LiteralStructType([_NUMBER.as_pointer(), _WORD, _WORD])
register_model(_Rows)(lambda manager, kind: models.PrimitiveModel(manager, kind, _ROWS))
declare_attributes(_Rows, lambda rows, name: rows.field if name in rows.names else None)


def _define_reader(reader: Any, *indices: Any) -> None:
    def typer(table: Any, *_: Any) -> Any:
        if not (isinstance(table, Pointer) and issubclass(table.record, ColumnTable)):
            return None
        (record,) = get_args(table.record.__orig_bases__[0])  # type: ignore[attr-defined]
        return _Rows(record, reader)(table, *indices)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, first, *count = arguments
        words = builder.bitcast(table, _WORD.as_pointer())
        address, pitch = (builder.load(builder.gep(words, [_WORD(index)])) for index in range(2))
        start = builder.gep(builder.inttoptr(address, _NUMBER.as_pointer()), [first])
        return make_anonymous_struct(builder, [start, pitch, count[0] if count else _WORD(WIDTH)])

    declare(reader, typer)
    lower_builtin(reader, Pointer, *indices)(lower)


_define_reader(operator.getitem, types.int64)
_define_reader(eight, types.int64)
_define_reader(some, types.int64, types.int64)


def _place(builder: Any, kind: _Rows, rows: Any, name: str) -> Any:
    column = builder.mul(builder.extract_value(rows, 1), _WORD(kind.names.index(name)))
    return builder.gep(builder.extract_value(rows, 0), [column])


def _copies(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.VectorType(number.type, WIDTH)(None), number, _WORD(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _in_use(builder: Any, rows: Any) -> Any:
    offsets = ir.VectorType(_WORD, WIDTH)(list(range(WIDTH)))
    return builder.icmp_signed("<", offsets, _copies(builder, builder.extract_value(rows, 2)))


@lower_getattr_generic(_Rows)
def _get(context: Any, builder: Any, kind: _Rows, rows: Any, name: str) -> Any:
    place = _place(builder, kind, rows, name)
    if kind.field != LANES:
        return builder.load(place)
    values = builder.load(builder.bitcast(place, VECTOR.as_pointer()), align=8)
    if kind.reader is some:
        last = builder.load(builder.gep(place, [builder.sub(builder.extract_value(rows, 2), _WORD(1))]))
        values = builder.select(_in_use(builder, rows), values, _copies(builder, last))
    return pack(builder, values)


@lower_setattr_generic(_Rows)
def _set(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (kind, given), (rows, value) = signature.args, arguments
    place, value = _place(builder, kind, rows, name), context.cast(builder, value, given, kind.field)
    if kind.field == LANES:
        place, value = builder.bitcast(place, VECTOR.as_pointer()), values_of(builder, value)
    if kind.reader is some:
        value = builder.select(_in_use(builder, rows), value, builder.load(place, align=8))
    builder.store(value, place, align=8)
