import { badParameter, type Inquiry } from '../request.js';

const DATE = /^(\d{4}-\d\d-\d\d)(?:(T\d\d:\d\d:\d\d\.\d{3})(?:GMT|UTC|(?:GMT)?([-+]\d\d):?(\d\d)))?$/;

/** Such as `2025-02-03T16:42:40.000GMT`. */
export const sparkDate = (time: number | undefined): string | undefined =>
  time === undefined ? undefined : new Date(time).toISOString().replace('Z', 'GMT');

export function dateParameter(inquiry: Inquiry, name: string): number | undefined {
  const text = inquiry.text(name);
  if (text === undefined) return undefined;
  const [, day, time = 'T00:00:00.000', hours = '+00', minutes = '00'] = DATE.exec(text) ?? [];
  const parsed = day ? Date.parse(`${day}${time}${hours}:${minutes}`) : NaN;
  if (Number.isNaN(parsed)) throw badParameter(name, 'a date such as 2025-02-03 or 2025-02-03T16:42:40.000GMT', text);
  return parsed;
}
