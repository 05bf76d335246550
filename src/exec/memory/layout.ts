/** The most rows in a batch. */
export const BATCH_ROWS = 4096;
/** The most rows that a scan filters at a time. */
export const WINDOW_ROWS = 8 * BATCH_ROWS;

// The fixed start of a slot's memory. Below 32 KB lies the static data of the kernel modules.

/** `BATCH_ROWS` bytes of 1: the validity of a column that has no NULLs. */
export const ALL_VALID = 32768;
/** Where generated code leaves the arguments of a function's body, and finds its result. */
export const HOST_CALL_AREA = ALL_VALID + BATCH_ROWS;
/** The 32-bit integers from 0 to `WINDOW_ROWS`: the selection of every row. */
export const ALL_ROWS = 49152;
/** Enough zeros for a batch of the widest values: the data and the validity of a column of NULLs. */
export const ZEROS = ALL_ROWS + 4 * WINDOW_ROWS;
/** The static data of the Parquet kernels, whose tables are too large for the first 32 KB. */
const PARQUET_DATA = ZEROS + 16 * BATCH_ROWS;
export const HEAP_START = PARQUET_DATA + (80 << 10);

/** Kernels may read and write this many bytes past the end of an allocation, so that wide loops need no tail. */
export const SLACK = 32;
