// The marks of ./codec.ts. The engine's kernels read this file too, as AssemblyScript.

export const END = 0;
export const PRESENT = 1;
export const NULL = 2;
/** Within text and bytes, 0 and 1 are written as this and then one more than themselves. */
export const ESCAPE = 1;
