// PostgreSQL's array literals, as in {1,NULL,"a b"} and {{1,2},{3,4}}.
import { SqlError, unsupported } from '../../errors.js';
import { typeName } from '../names.js';
import { type ArrayType, dimensionsOf, isPlainArray, type SqlType, travelsAsJson, withDimensions } from '../type.js';
import type { Present, Value } from '../value.js';

export const MAX_DIMENSIONS = 6;

/** An array whose elements are not read yet: all of them in order, and how many lie along each dimension. */
export interface FlatArray<T> {
  readonly lengths: readonly number[];
  readonly elements: readonly (T | null)[];
}

export const tooManyDimensions = (count: number): SqlError =>
  new SqlError('54000', `number of array dimensions (${count}) exceeds the maximum allowed (${MAX_DIMENSIONS})`);

export const lowerBoundRefused = (): SqlError => unsupported('an array whose lower bound is not 1');

const isSpace = (character: string): boolean => character === ' ' || (character >= '\t' && character <= '\r');

class ArrayScanner {
  private readonly lengths: number[] = [];
  private readonly elements: (string | null)[] = [];
  private elementDepth: number | undefined;
  private at = 0;

  constructor(private readonly text: string) {}

  scan(): FlatArray<string> {
    const declared = this.bounds();
    if (!this.take('{')) throw this.malformed('Array value must start with "{" or dimension information.');
    this.list(0);
    if (this.next() !== '') throw this.malformed('Junk after closing right brace.');
    if (declared.length > 0 && declared.join() !== this.lengths.join()) {
      throw this.malformed('Specified array dimensions do not match array contents.');
    }
    return { lengths: this.elements.length > 0 ? this.lengths : [], elements: this.elements };
  }

  private next(): string {
    while (isSpace(this.text.charAt(this.at))) this.at++;
    return this.text.charAt(this.at);
  }

  private take(character: string): boolean {
    const isThere = this.next() === character;
    if (isThere) this.at++;
    return isThere;
  }

  private bounds(): number[] {
    const lengths: number[] = [];
    while (this.next() === '[') {
      const match = /^\[(?:([-+]?\d+):)?([-+]?\d+)\]/.exec(this.text.slice(this.at));
      if (!match) throw this.malformed('Array dimensions are written as "[1:n]".');
      if (Number(match[1] ?? 1) !== 1) throw lowerBoundRefused();
      lengths.push(Number(match[2]));
      this.at += match[0].length;
    }
    if (lengths.length > 0 && !this.take('=')) throw this.malformed('Missing "=" after array dimensions.');
    return lengths;
  }

  private list(depth: number): void {
    if (depth === MAX_DIMENSIONS) throw tooManyDimensions(depth + 1);
    let length = 0;
    if (!this.take('}')) {
      do {
        if (this.take('{')) this.list(depth + 1);
        else this.element(depth);
        length++;
      } while (this.take(','));
      if (!this.take('}')) throw this.unexpected();
    }
    if ((this.lengths[depth] ??= length) !== length || depth > (this.elementDepth ?? depth)) throw this.ragged();
  }

  private element(depth: number): void {
    if ((this.elementDepth ??= depth) !== depth || this.lengths.length > depth + 1) throw this.ragged();
    const isQuoted = this.take('"');
    const { text, at: start } = this;
    let end = start;
    for (; this.at < text.length && !(isQuoted ? '"' : '"{},').includes(text[this.at]); this.at++) {
      const isEscape = text[this.at] === '\\';
      if (isEscape) this.at++;
      if (isEscape || isQuoted || !isSpace(text[this.at])) end = this.at + 1;
    }
    if (isQuoted ? !this.take('"') : end === start) throw this.unexpected();
    const written = text.slice(start, end);
    this.elements.push(!isQuoted && /^null$/i.test(written) ? null : written.replace(/\\(.)/gs, '$1'));
  }

  private ragged(): SqlError {
    return this.malformed('Multidimensional arrays must have sub-arrays with matching dimensions.');
  }

  private unexpected(): SqlError {
    const character = this.next();
    return this.malformed(character ? `Unexpected "${character}" character.` : 'Unexpected end of input.');
  }

  private malformed(detail: string): SqlError {
    return new SqlError('22P02', `malformed array literal: "${this.text}"`, { detail });
  }
}

export const scanArrayText = (text: string): FlatArray<string> => new ArrayScanner(text).scan();

/** Reads the elements, and folds them into arrays of arrays. */
export function foldArray<T>({ lengths, elements }: FlatArray<T>, type: ArrayType, read: (element: T) => Present) {
  if (elements.length === 0) return [];
  if (lengths.length !== dimensionsOf(type)) {
    const count = lengths.length === 1 ? 'one dimension' : `${lengths.length} dimensions`;
    throw unsupported(`an array of ${count} as a value of type ${typeName(type)}`, {
      hint: `The dimensions are part of the type: use ${typeName(withDimensions(type, lengths.length))}.`,
    });
  }
  return lengths.slice(1).reduceRight(
    (items: Value[], length) =>
      Array.from({ length: items.length / length }, (_, i) => items.slice(i * length, (i + 1) * length)),
    elements.map((element) => (element === null ? null : read(element))),
  );
}

/** To PostgreSQL, `int[]` is an array of any dimensions. So a constant has those that its text shows. */
export function typeOfArrayText(text: string, type: ArrayType): SqlType {
  if (travelsAsJson(type)) return type;
  return withDimensions(type, scanArrayText(text).lengths.length || dimensionsOf(type));
}

export const quoteElement = (text: string): string =>
  /^$|^null$|["\\{}, \t-\r]/i.test(text) ? `"${text.replace(/["\\]/g, '\\$&')}"` : text;

export function arrayFormatter({ element, zeroBased }: ArrayType, formatLeaf: (value: Present) => string) {
  const format: (value: Present) => string = isPlainArray(element)
    ? arrayFormatter(element, formatLeaf)
    : (value) => quoteElement(formatLeaf(value));
  return (array: Present): string => {
    const items = array as readonly Value[];
    const bounds = zeroBased && items.length > 0 ? `[0:${items.length - 1}]=` : '';
    return `${bounds}{${items.map((item) => (item === null ? 'NULL' : format(item))).join(',')}}`;
  };
}
