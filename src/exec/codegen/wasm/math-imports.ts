const { cos, exp, log, log10, pow, sin } = Math;

/** What generated code may call beside the core kernels. */
export const MATH_IMPORTS = { cos, exp, log, log10, pow, sin };
