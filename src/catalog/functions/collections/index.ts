import type { Family } from '../define.js';
import { ARRAY_TEXT } from './array-text.js';
import { ARRAYS } from './arrays.js';
import { HIGHER_ORDER } from './higher-order.js';
import { MAPS } from './maps.js';
import { SPARK_ARRAYS } from './spark-arrays.js';
import { STRUCTS } from './structs.js';

export const COLLECTION_FAMILIES: readonly Family[] = [ARRAYS, ARRAY_TEXT, SPARK_ARRAYS, MAPS, STRUCTS, HIGHER_ORDER];
