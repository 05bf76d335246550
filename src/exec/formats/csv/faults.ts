// The errors for rows that cannot be read.
import type { SqlError } from '../../../catalog/errors.js';
import { MODE_HINT } from '../text/options.js';
import { shortened, type TextFile } from '../text/text-file.js';
import { type CsvRecord, Fault } from './scanner.js';

const INFERRED = `The column's type was inferred from a sample. Declare the columns, or set the option samplingRatio to 1.`;

const columnLabel = (field: number, name: string | undefined): string => `${field + 1}${name ? ` ("${name}")` : ''}`;

/** `names` are by field. */
export function faultError(
  file: TextFile,
  offset: number,
  { fault, faultyField, fields }: Pick<CsvRecord, 'fault' | 'faultyField' | 'fields'>,
  width: number,
  names: readonly (string | undefined)[],
): SqlError {
  const isQuote = fault >= Fault.textAfterQuote;
  const message = isQuote
    ? fault === Fault.unclosedQuote
      ? 'a quote is never closed'
      : 'a quoted value goes on after its closing quote'
    : `the row has ${fields} ${fields === 1 ? 'field' : 'fields'}, not ${width}`;
  const advice = isQuote
    ? 'The options quote and escape say how values are quoted.'
    : 'The options sep, skip and comment describe the file.';
  return file.errorAt(offset, '22P04', message, {
    column: columnLabel(faultyField, names[faultyField]),
    hint: `${advice} ${MODE_HINT}`,
  });
}

export function valueError(
  file: TextFile,
  offset: number,
  { code, message, details }: SqlError,
  column: { field: number; name: string; isInferred: boolean; isAmbiguous: boolean },
): SqlError {
  const advice = column.isAmbiguous ? [] : [details.hint, column.isInferred && INFERRED, MODE_HINT];
  return file.errorAt(offset, code, shortened(message), {
    detail: details.detail,
    hint: advice.filter(Boolean).join(' ') || undefined,
    column: columnLabel(column.field, column.name),
  });
}

export const splitError = (file: TextFile, offset: number): SqlError =>
  file.errorAt(offset, '22P04', 'the file was split here to be read in parallel, but this lies inside a quoted value', {
    hint: `With the option multiLine 'true', a file is read in one piece.`,
  });
