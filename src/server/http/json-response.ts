import type { ServerResponse } from 'node:http';
import type { SqlError } from '../../catalog/errors.js';
import { typeName } from '../../catalog/types/names.js';
import { drained, WRITE_BYTES } from '../flow.js';
import { jsonEncoder } from '../json-value.js';
import type { Notice, ResultColumn } from '../session/session.js';
import type { TextRow } from '../text-rows.js';
import { errorBody, JSON_TYPE, statusOf } from './errors.js';

/** A result as one JSON object, a row to a line. The status waits for the first full write, so most errors get their own. */
export class JsonResponse {
  private text = '';
  private encoders: ((text: string) => string)[] = [];
  private hasRows = false;

  constructor(private readonly response: ServerResponse) {
    response.setHeader('content-type', JSON_TYPE);
  }

  begin(columns: readonly ResultColumn[]): void {
    this.encoders = columns.map(({ type }) => jsonEncoder(type));
    const described = columns.map(({ name, type }) => ({ name, type: typeName(type) }));
    this.text = `{"columns":${JSON.stringify(described)},"rows":[`;
  }

  /** Settles when the client can take more. */
  async rows(rows: readonly TextRow[]): Promise<void> {
    const { response, encoders } = this;
    for (const row of rows) {
      const values = row.map((value, index) => (value === null ? 'null' : encoders[index](value)));
      this.text += `${this.hasRows ? ',' : ''}\n[${values.join(',')}]`;
      this.hasRows = true;
      if (this.text.length < WRITE_BYTES) continue;
      response.write(this.text);
      this.text = '';
      await drained(response);
    }
  }

  end(command: string, notices: readonly Notice[]): void {
    const noticeField = notices.length > 0 ? `,"notices":${JSON.stringify(notices)}` : '';
    this.response.end(`${this.text}\n],"command":${JSON.stringify(command)}${noticeField}}\n`);
  }

  /** Once rows have gone out, the error is the last line, and both the JSON and the transfer are left unfinished. */
  fail(error: SqlError): void {
    const { response } = this;
    if (response.headersSent) return void response.write(`\n${errorBody(error)}`, () => response.socket?.destroySoon());
    response.statusCode = statusOf(error);
    response.end(errorBody(error));
  }
}
