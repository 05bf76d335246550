/** Puts `text` in the place of the user's characters from `start` to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** Spark's operator, where `text` is one of PostgreSQL's that has the same precedence. */
  readonly standsFor?: string;
}

/** PostgreSQL counts code points, from 1. */
export function characterPosition(text: string, index: number): number {
  let position = 1;
  for (let i = 0; i < index; i += (text.codePointAt(i) ?? 0) > 0xffff ? 2 : 1) position++;
  return position;
}

/** A part of the user's text, edited for PostgreSQL's grammar, and the way back from places in it. */
export class EditedSource {
  readonly sql: string;
  /** What operators stand for, by their location in the syntax tree. */
  readonly standIns = new Map<number, string>();
  private readonly edits: readonly Edit[];

  constructor(
    private readonly original: string,
    private readonly start: number,
    end: number,
    edits: readonly Edit[],
  ) {
    this.edits = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
    let sql = '';
    let copied = start;
    let bytes = 0;
    for (const edit of this.edits) {
      const kept = original.slice(copied, edit.start);
      bytes += Buffer.byteLength(kept);
      if (edit.standsFor) this.standIns.set(bytes + edit.text.search(/\S/), edit.standsFor);
      bytes += Buffer.byteLength(edit.text);
      sql += kept + edit.text;
      copied = edit.end;
    }
    this.sql = sql + original.slice(copied, end);
  }

  /** The user's position for a location in the syntax tree, which counts bytes. */
  positionOf(location: number): number {
    return this.trace(Buffer.from(this.sql).toString('utf8', 0, location).length).position;
  }

  /** The same for the grammar's errors, which count code points. `replaced` is what the user wrote at an edit. */
  traceError(codePoints: number): { position: number; replaced?: string } {
    let index = 0;
    for (let i = 0; i < codePoints; i++) index += (this.sql.codePointAt(index) ?? 0) > 0xffff ? 2 : 1;
    return this.trace(index);
  }

  /** The index in the user's text of a location in the syntax tree. */
  indexOf(location: number): number {
    return this.locate(Buffer.from(this.sql).toString('utf8', 0, location).length).index;
  }

  private trace(editedIndex: number): { position: number; replaced?: string } {
    const { index, ...edit } = this.locate(editedIndex);
    return { position: characterPosition(this.original, index), ...edit };
  }

  private locate(editedIndex: number): { index: number; replaced?: string } {
    let index = this.start + editedIndex;
    for (const { start, end, text } of this.edits) {
      if (index < start) break;
      if (index < start + text.length) return { index: start, replaced: this.original.slice(start, end) };
      index += end - start - text.length;
    }
    return { index };
  }
}
