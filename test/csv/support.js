// Reads and writes files through a format, as the driver and an executor do, with no server.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { typeFromText, typeName } from '../../dist/catalog/types/names.js';
import { textFormatter } from '../../dist/catalog/types/text.js';
import { fileFormat } from '../../dist/exec/formats/index.js';
import { ALL_ROWS, BATCH_ROWS } from '../../dist/exec/memory/layout.js';
import { readVector } from '../../dist/exec/memory/values.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';
import { identify } from '../../dist/exec/storage/index.js';

export const environment = { timeZone: 'UTC', now: 0n };
export const workspace = new Workspace(256 << 20);

/** Gives a function that saves its content, if any, under a new name in a folder that lasts as long as the suite. */
export function useFiles() {
  let folder;
  let count = 0;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'bulti-csv-'))));
  after(() => rmSync(folder, { recursive: true }));
  return (content, extension = 'csv') => {
    const path = join(folder, `${count++}.${extension}`);
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}

export const columnsOf = (schema) =>
  Object.entries(schema).map(([name, type]) => ({
    name,
    type: typeFromText(type.replace(' not null', '')),
    notNull: type.endsWith(' not null'),
  }));

function* windowsOf(pieces) {
  for (const { rows, columns } of pieces) {
    for (let first = 0; first < rows; first += BATCH_ROWS) yield { rows: Math.min(BATCH_ROWS, rows - first), columns };
  }
}

/** Values come as PostgreSQL prints them. `only` names the columns to read. */
export function read(paths, { format: name = 'csv', schema, only, ...given } = {}) {
  const format = fileFormat(name);
  const files = [paths].flat().map(identify);
  const written = Object.fromEntries(Object.entries(given).map(([key, value]) => [key.toLowerCase(), String(value)]));
  format.checkOptions(written, 'read');
  const { columns, options, notices } = format.infer(files, written, schema && columnsOf(schema));
  const wanted = columns
    .map((column, place) => ({ ...column, place, id: place, nullable: !column.notNull }))
    .filter((column) => !only || only.includes(column.name));
  const result = {
    names: columns.map((column) => column.name),
    types: columns.map(({ type }) => typeName(type)),
    notices,
    rows: [],
    malformed: 0,
    ranges: 0,
  };
  const printers = wanted.map(({ type }) => textFormatter(type, environment));
  const request = {
    options,
    tableColumns: columns,
    columns: wanted,
    filters: [],
    environment,
    checkCancelled() {},
    countMalformed: (rows) => (result.malformed += rows),
  };
  for (const file of files) {
    const { rowGroups, detail } = structuredClone(format.describe(file, columns, options));
    result.ranges += rowGroups.length;
    rowGroups.forEach((rowGroup, index) => {
      const scope = workspace.newScope();
      const reader = format.open(scope, { ...request, file: { ...file, detail } });
      try {
        for (const { rows, columns: readers } of windowsOf(reader.pieces(index, rowGroup.detail))) {
          const values = readers.map((column, i) => {
            column.advance(rows);
            return readVector(workspace.memory, column.read(ALL_ROWS, rows), wanted[i].type, rows);
          });
          for (let row = 0; row < rows; row++)
            result.rows.push(values.map((column, i) => (column[row] === null ? null : printers[i](column[row]))));
        }
      } finally {
        reader.close();
        scope.arena.release();
      }
    });
  }
  return result;
}
