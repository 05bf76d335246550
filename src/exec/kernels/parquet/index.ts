// Their signatures, for callers, are in formats/binary/kernels.ts. A kernel that reads a file's bytes returns false
// or 0 if they are damaged. Any kernel may touch up to 32 bytes past the end of a buffer.
export * from './byte-arrays';
export * from './codes';
export * from './crc';
export * from './decimals';
export * from './delta';
export * from './dictionary';
export * from './extremes';
export * from './gather';
export * from './levels';
export * from './lz4';
export * from './numbers';
export * from './pack';
export * from './page-header';
export { listRuns } from './runs';
export * from './snappy/compress';
export * from './snappy/decompress';
export * from './spread';
export * from './temporal';
export * from './utf8';
export * from './zstd/frames';
