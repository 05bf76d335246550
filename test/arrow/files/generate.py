"""Writes the files of this folder with pyarrow, for what apache-arrow's JavaScript writer cannot make."""
from decimal import Decimal
from pathlib import Path
from uuid import UUID

import pyarrow as pa

LONG = "a text too long to lie in its view, 불티"
MIN, MAX = -(2**63), 2**63 - 1


def table(**columns):
    return pa.table({name: pa.array(values, kind) for name, (kind, values) in columns.items()})


def write(name, batches, stream=False, **options):
    new = pa.ipc.new_stream if stream else pa.ipc.new_file
    with new(str(Path(__file__).parent / name), batches[0].schema, options=pa.ipc.IpcWriteOptions(**options)) as out:
        for batch in batches:
            out.write(batch)


def coded(indexes, values):
    return pa.record_batch({"d": pa.DictionaryArray.from_arrays(pa.array(indexes, pa.int8()), values)})


point = pa.struct({"x": pa.uint8(), "tags": pa.list_(pa.dictionary(pa.int16(), pa.string()))})
types = table(
    nothing=(pa.null(), [None] * 3),
    bool=(pa.bool_(), [True, None, False]),
    i8=(pa.int8(), [-128, None, 127]),
    u8=(pa.uint8(), [0, None, 255]),
    i16=(pa.int16(), [-32768, None, 32767]),
    u16=(pa.uint16(), [0, None, 65535]),
    i32=(pa.int32(), [-(2**31), None, 2**31 - 1]),
    u32=(pa.uint32(), [0, None, 2**32 - 1]),
    i64=(pa.int64(), [MIN, None, MAX]),
    u64=(pa.uint64(), [0, None, 2**64 - 1]),
    f16=(pa.float16(), [-1.5, None, 65504]),
    f32=(pa.float32(), [0.1, None, float("inf")]),
    f64=(pa.float64(), [0.1, None, float("nan")]),
    d32=(pa.decimal32(9, 2), [Decimal("-9999999.99"), None, Decimal("0.01")]),
    d64=(pa.decimal64(18, 0), [1 - 10**18, None, 1]),
    d128=(pa.decimal128(10, 3), [Decimal("-1.5"), None, Decimal("9999999.999")]),
    d256=(pa.decimal256(38, 0), [1 - 10**38, None, 7]),
    date32=(pa.date32(), [-1, None, 19782]),
    date64=(pa.date64(), [-86400000, None, 19782 * 86400000]),
    time_s=(pa.time32("s"), [0, None, 86399]),
    time_ms=(pa.time32("ms"), [1, None, 86399999]),
    time_us=(pa.time64("us"), [1, None, 86399999999]),
    time_ns=(pa.time64("ns"), [1999, None, 86399999999999]),
    **{f"at_{unit}": (pa.timestamp(unit), [-1, None, 10**9]) for unit in ["s", "ms", "us", "ns"]},
    zoned=(pa.timestamp("ms", "Asia/Seoul"), [0, None, 1]),
    **{f"for_{unit}": (pa.duration(unit), [-1, None, 10**6]) for unit in ["s", "ms", "us", "ns"]},
    interval=(pa.month_day_nano_interval(), [(14, -3, 1500), None, (0, 0, 0)]),
    text=(pa.string(), ["", None, LONG]),
    large_text=(pa.large_string(), ["", None, LONG]),
    text_view=(pa.string_view(), ["twelve bytes", None, LONG]),
    binary=(pa.binary(), [b"", None, b"\0\xff"]),
    large_binary=(pa.large_binary(), [b"", None, b"\0\xff"]),
    binary_view=(pa.binary_view(), [b"\xff" * 13, None, b"\0\xff"]),
    fixed_binary=(pa.binary(3), [b"abc", None, b"\0\1\2"]),
    uuid=(pa.uuid(), [UUID(int=0).bytes, None, UUID("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11").bytes]),
    json=(pa.json_(), ['{"b":  1}', None, "null"]),
    list=(pa.list_(pa.int8()), [[1, None], None, []]),
    large_list=(pa.large_list(pa.large_string()), [["a", None], None, []]),
    list_view=(pa.list_view(pa.int32()), [[1, 2], None, [3]]),
    large_list_view=(pa.large_list_view(pa.string_view()), [[LONG], None, []]),
    fixed_list=(pa.list_(pa.float32(), 2), [[1, 2], None, [None, 4]]),
    nulls=(pa.list_(pa.null()), [[None], None, []]),
    struct=(point, [{"x": 200, "tags": ["p", None, "p"]}, None, {}]),
    map=(pa.map_(pa.string(), pa.int64()), [[("k", 1), ("j", None)], None, []]),
    coded=(pa.dictionary(pa.uint64(), pa.string()), ["u", None, "u"]),
)
lists = pa.array([[1], None, [2, 3]])
types = types.append_column("coded_lists", pa.DictionaryArray.from_arrays(pa.array([2, 1, 0], pa.uint8()), lists))

write("types.arrow", [types])
write("types-lz4.feather", [types], compression="lz4")
write("types-zstd.arrows", [types], stream=True, compression="zstd")
write("legacy.arrows", [types.select(["i32", "text"])], True, use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4)

# Over 64 KB, so that LZ4's blocks refer to those before them.
write("blocks-lz4.feather", [table(n=(pa.int64(), [i % 100 for i in range(30000)]))], compression="lz4")

growing = [coded([0, 1], ["a", "b"]), coded([2, None, 0], ["a", "b", "c"]), coded([3, 4], ["a", "b", "c", None, "e"])]
write("deltas.arrow", growing, emit_dictionary_deltas=True)
write("deltas.arrows", growing + [coded([0], ["x"]), coded([1, 0], ["x", "y"])], True, emit_dictionary_deltas=True)

union = pa.UnionArray.from_dense(pa.array([0], pa.int8()), pa.array([0], pa.int32()), [pa.array([1]), pa.array(["a"])])
runs = pa.RunEndEncodedArray.from_arrays([1], ["r"])
write("refused.arrow", [pa.table({"u": union, "r": runs, "d": pa.array([1], pa.decimal256(50, 0)), "n": [42]})])
