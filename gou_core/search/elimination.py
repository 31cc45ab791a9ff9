"""Least squares from cross-products, for eight segments at a time.

`pivots` is the arithmetic. Run on NumPy arrays it computes; run on `_Lanes` it writes the same
steps as straight-line vector code, which keeps a segment's whole matrix in registers. Loops over
a matrix of unknown size are about five times slower.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8
LARGEST_UNROLLED = 9  # columns: seven terms, −x and the increment

Number = TypeVar("Number", bound=Any)

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FUSABLE = ("contract",)


def pivots(
    products: list[Number], size: int, reciprocal: Callable[[Number], Number]
) -> Iterator[Number]:
    """Each column's sum of squares after the earlier columns are fitted to it.

    `products` is the upper triangle of a `size` × `size` matrix, row by row. Where `reciprocal`
    gives 0 the column is left out, which makes the fit one of reduced rank.
    """
    for width in range(size, 1, -1):
        row, products = products[:width], products[width:]
        yield row[0]
        inverse = reciprocal(row[0])
        multiples = {i: row[i] * inverse for i in range(1, width)}
        fitted = (multiples[i] * row[j] for i in range(1, width) for j in range(i, width))
        products = [entry - part for entry, part in zip(products, fitted, strict=True)]
    yield products[0]


@dataclass(frozen=True)
class _Lanes:
    """Eight numbers in a register. Arithmetic on them emits an instruction."""

    builder: Any
    value: Any

    @classmethod
    def filled(cls, builder: Any, scalar: Any) -> "_Lanes":
        index = ir.IntType(32)
        first = builder.insert_element(ir.Constant(_VECTOR, None), scalar, index(0))
        everywhere = ir.Constant(ir.VectorType(index, LANES), None)
        return cls(builder, builder.shuffle_vector(first, first, everywhere))

    def __sub__(self, other: "_Lanes") -> "_Lanes":
        return _Lanes(self.builder, self.builder.fsub(self.value, other.value, flags=_FUSABLE))

    def __mul__(self, other: "_Lanes") -> "_Lanes":
        return _Lanes(self.builder, self.builder.fmul(self.value, other.value, flags=_FUSABLE))

    def magnitude(self) -> "_Lanes":
        signature = ir.FunctionType(_VECTOR, [_VECTOR])
        name = f"llvm.fabs.v{LANES}f64"
        fabs = cgutils.get_or_insert_function(self.builder.module, signature, name)
        return _Lanes(self.builder, self.builder.call(fabs, [self.value]))

    def reciprocal(self) -> "_Lanes":
        ones = ir.Constant(_VECTOR, [1.0] * LANES)
        return _Lanes(self.builder, self.builder.fdiv(ones, self.value))

    def where_above(self, tested: "_Lanes", threshold: "_Lanes") -> "_Lanes":
        """These numbers where `tested` exceeds `threshold`, and 0 elsewhere."""
        above = self.builder.fcmp_ordered(">", tested.value, threshold.value)
        zeros = ir.Constant(_VECTOR, None)
        return _Lanes(self.builder, self.builder.select(above, self.value, zeros))


@intrinsic
def unrolled_sse(
    _context: Any, sums: Any, size: Any, anchor: Any, first: Any, count: Any, noise: Any, out: Any
) -> Any:
    """out[j] = the SSE between `anchor` and `first` + j, for j below `count` rounded up to 8.

    The anchor is a pair of positions, and stands for the mean of their prefix sums.
    With the anchor as the segment's end every product changes sign and so does every pivot,
    hence the magnitudes. Pivots below `noise` are rounding error, and count as 0.
    """
    signature = types.void(sums, types.intp, anchor, types.intp, types.intp, noise, out)
    return signature, _emit_sse


def _emit_sse(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    sums, size, anchor, first, count, noise, out = arguments
    sums = context.make_array(signature.args[0])(context, builder, sums)
    out = context.make_array(signature.args[-1])(context, builder, out)
    row_length = builder.extract_value(sums.shape, 1)
    threshold = _Lanes.filled(builder, noise)
    integer = size.type

    def address(row: int, column: Any) -> Any:
        return builder.gep(sums.data, [builder.add(builder.mul(row_length, integer(row)), column)])

    def as_vector(pointer: Any) -> Any:
        return builder.bitcast(pointer, _VECTOR.as_pointer())

    def mean_at_anchor(row: int) -> _Lanes:
        pair = (builder.load(address(row, at)) for at in cgutils.unpack_tuple(builder, anchor))
        return _Lanes.filled(builder, builder.fmul(builder.fadd(*pair), ir.DoubleType()(0.5)))

    def reciprocal(pivot: _Lanes) -> _Lanes:
        return pivot.reciprocal().where_above(pivot.magnitude(), threshold)

    for unrolled in range(1, LARGEST_UNROLLED + 1):
        with builder.if_then(builder.icmp_signed("==", size, integer(unrolled))):
            rows = range(unrolled * (unrolled + 1) // 2)
            at_anchor = [mean_at_anchor(row) for row in rows]
            with cgutils.for_range_slice(builder, integer(0), count, integer(LANES)) as (j, _):
                other = builder.add(first, j)
                products = [
                    _Lanes(builder, builder.load(as_vector(address(r, other)), align=8))
                    - at_anchor[r]
                    for r in rows
                ]
                *_, last = pivots(products, unrolled, reciprocal)
                sse = last.magnitude()
                target = as_vector(builder.gep(out.data, [j]))
                builder.store(sse.where_above(sse, threshold).value, target, align=8)
