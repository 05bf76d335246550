import { SqlError } from '../../errors.js';
import { checkFloat } from '../../types/numbers/float.js';
import { FLOAT8 } from '../../types/type.js';
import { define, family, type Overload, plain, TOTAL } from '../define.js';

const RADIANS_PER_DEGREE = Math.PI / 180;

export const onFloat = (compute: (value: number) => number): Overload => plain(['float8'], FLOAT8, compute, TOTAL);

/** JavaScript answers NaN outside a function's domain, where SQL raises an error. */
const inDomain = (compute: (value: number) => number): Overload =>
  plain(['float8'], FLOAT8, (value: number) => {
    const result = compute(value);
    if (Number.isNaN(result) && !Number.isNaN(value)) throw new SqlError('22003', 'input is out of range');
    return result;
  });

const scaled = (compute: (value: number) => number): Overload =>
  plain(['float8'], FLOAT8, (value: number) => checkFloat(compute(value), !Number.isFinite(value), value === 0));

// prettier-ignore
export const TRIGONOMETRY = family(
  'Trigonometry',
  define('pi', 'The nearest float to π.', { 'pi()': '3.141592653589793' }, plain([], FLOAT8, () => Math.PI, TOTAL)),
  define('degrees', 'Radians as degrees.', { 'degrees(pi())': '180' }, scaled((angle) => angle / RADIANS_PER_DEGREE)),
  define('radians', 'Degrees as radians.', { 'radians(180)': '3.141592653589793' }, scaled((angle) => angle * RADIANS_PER_DEGREE)),
  define('sin', 'The sine of radians.', { 'sin(1)': '0.8414709848078965' }, inDomain(Math.sin)),
  define('cos', 'The cosine of radians.', { 'cos(0)': '1' }, inDomain(Math.cos)),
  define('tan', 'The tangent of radians.', { 'tan(1)': '1.5574077246549023' }, inDomain(Math.tan)),
  define('cot', 'The cotangent of radians.', { 'cot(0.5)': '1.830487721712452' }, inDomain((angle) => 1 / Math.tan(angle))),
  define('asin', 'The inverse sine, in radians.', { 'asin(1)': '1.5707963267948966' }, inDomain(Math.asin)),
  define('acos', 'The inverse cosine, in radians.', { 'acos(1)': '0' }, inDomain(Math.acos)),
  define('atan', 'The inverse tangent, in radians.', { 'atan(1)': '0.7853981633974483' }, onFloat(Math.atan)),
  define('atan2', 'The angle of the point (y, x), in radians.', { 'atan2(1, 0)': '1.5707963267948966' },
    plain(['float8', 'float8'], FLOAT8, Math.atan2, TOTAL)),
  define('sinh', 'The hyperbolic sine.', { 'sinh(1)': '1.1752011936438014' }, onFloat(Math.sinh)),
  define('cosh', 'The hyperbolic cosine.', { 'cosh(0)': '1' }, onFloat(Math.cosh)),
  define('tanh', 'The hyperbolic tangent.', { 'tanh(1)': '0.7615941559557649' }, onFloat(Math.tanh)),
  define('asinh', 'The inverse hyperbolic sine.', { 'asinh(1)': '0.881373587019543' }, onFloat(Math.asinh)),
  define('acosh', 'The inverse hyperbolic cosine.', { 'acosh(1)': '0' }, inDomain(Math.acosh)),
  define('atanh', 'The inverse hyperbolic tangent.', { 'atanh(0.5)': '0.5493061443340548' }, inDomain(Math.atanh)),
);
