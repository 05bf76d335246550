const { acos, asin, atan, atan2, cbrt, cos, exp, log, log10, pow, sin, tan } = Math;

/** What generated code may call beside the core kernels. */
export const MATH_IMPORTS = { acos, asin, atan, atan2, cbrt, cos, exp, log, log10, pow, sin, tan };
