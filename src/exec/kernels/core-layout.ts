// The codes and layouts that the core kernels share with their callers. It is read as TypeScript and as AssemblyScript.

// The codes of `Storage`.
export const STORAGE_I8 = 0;
export const STORAGE_I32 = 1;
export const STORAGE_I64 = 2;
export const STORAGE_I128 = 3;
export const STORAGE_F64 = 4;
export const STORAGE_SLICE = 5;
export const STORAGE_INTERVAL = 6;

// A bucket of a key table. See core/keys/buckets.ts.
export const BUCKET_BYTES = 64;
export const NUMBERS_OFFSET = 32;
export const LAST_TAG_OFFSET = 28;

// A table of cases. See core/text/letter-case.ts. Only the first two planes of Unicode have cases.
export const CASE_BLOCKS = 2048;

/** What a sort's scratch holds beside its entries. */
export const SORT_COUNTER_BYTES = 65536;

// What a kernel may give in place of a slice.
export const ABSENT = -1;
/** The row needs the function's body. */
export const UNSETTLED = -2;

// Which value of a repeated key a JSON object gives. With `ONLY_KEY`, none is repeated.
export const FIRST_KEY = 0;
export const LAST_KEY = 1;
export const ONLY_KEY = 2;

/** Room for the members of the objects that are open while a jsonb is written. */
export const JSONB_WORK_BYTES = 8192;
