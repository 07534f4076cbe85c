"""NumPy arrays and SciPy sparse matrices as edges. It is imported only once there is such a source."""

from __future__ import annotations

from typing import Any

import numpy

from ._edges import Edges, NumberedEdges
from ._frames import edges_of_frame, of_array
from ._keywords import Reading
from ._reporter import Reporter
from ._rows import numbered


def from_array(array: Any, reading: Reading) -> Edges:
    if hasattr(array, "mask") and array.mask.any():
        array = array.astype(float if array.dtype.kind in "biu" else array.dtype).filled(numpy.nan)
    array = numpy.asarray(array)
    if array.size == 0:
        return numbered([], reading)
    if array.ndim != 2:
        raise ValueError(f"an array must have two dimensions; this is {array.shape}")
    return edges_of_frame(of_array(array), reading)


def from_sparse(matrix: Any, reading: Reading) -> Edges:
    reading.refuse_others("a sparse matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.shape[0] >= 2**32:
        raise ValueError(f"a matrix must be square, with fewer than 2**32 rows; this is {matrix.shape}")
    # The zeros in a block only fill it up.
    is_padded = matrix.format == "bsr" and matrix.blocksize != (1, 1)
    entries = matrix.tocoo(copy=reading.reads_weights or is_padded)
    if is_padded:
        entries.eliminate_zeros()
    if reading.reads_weights:
        entries.sum_duplicates()
    elif zeros := numpy.count_nonzero((entries.data == 0) & (entries.row != entries.col)):
        Reporter(False).warn(
            f"{zeros} stored zeros were read as edges; call eliminate_zeros() first, "
            "or give `min_weight`, if they are none"
        )
    if reading.vertices is not None:
        return numbered(zip(entries.row.tolist(), entries.col.tolist(), entries.data, strict=True), reading)
    places = numpy.empty((len(entries.data), 2), numpy.uint32)
    places[:, 0] = entries.row
    places[:, 1] = entries.col
    kind = "float32" if entries.dtype == numpy.float32 else "float64"
    weights = (kind, entries.data.astype(kind).tobytes()) if reading.reads_weights else None
    return NumberedEdges(places.tobytes(), matrix.shape[0], None, reading, weights)
