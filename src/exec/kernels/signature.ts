// The types in which kernels' signatures are written.

export type Address = number;
export type Flag = 0 | 1;
