"""Writes the same four weighted edges with several Parquet writers, codecs and types.

Run it in its folder.
"""

from decimal import Decimal

import duckdb
import polars
import pyarrow
import pyarrow.parquet

SOURCES, TARGETS, WEIGHTS = [1, 1, 2, 3], [2, 3, 3, 4_000_000_000], ["0.7", "0.8", "12", "0.69"]


def table(ends: pyarrow.DataType, weights: pyarrow.DataType) -> pyarrow.Table:
    columns = {"source": SOURCES, "target": TARGETS, "tags": [["x"], [], None, ["y", "z"]]}
    plain = pyarrow.table(columns)
    for place, name in enumerate(["source", "target"]):
        plain = plain.set_column(place, name, plain[name].cast(ends))
    return plain.append_column(
        "weight", pyarrow.array([Decimal(weight) for weight in WEIGHTS]).cast(pyarrow.string()).cast(weights)
    )


for codec, ends, weights, version in [
    ("snappy", pyarrow.uint32(), pyarrow.float32(), "1.0"),
    ("gzip", pyarrow.string(), pyarrow.float64(), "2.0"),
    ("brotli", pyarrow.decimal128(38, 0), pyarrow.decimal128(9, 3), "1.0"),
    ("lz4", pyarrow.float64(), pyarrow.string(), "1.0"),
    ("none", pyarrow.uint64(), pyarrow.float64(), "2.0"),
]:
    name = f"pyarrow-{codec}.parquet"
    pyarrow.parquet.write_table(
        table(ends, weights),
        name,
        compression=codec,
        data_page_version=version,
        store_schema=False,
        write_page_checksum=True,
    )

edges = table(pyarrow.string(), pyarrow.decimal128(9, 3))
polars.DataFrame(edges).write_parquet("polars-zstd.parquet")
duckdb.sql("copy edges to 'duckdb-v1.parquet'")
duckdb.sql("copy edges to 'duckdb-v2.parquet' (parquet_version v2, compression lz4)")
