import { formatBytes, formatCount } from '../../../catalog/history/figures.js';

export { counted, formatBytes, formatCount } from '../../../catalog/history/figures.js';

export const NOTHING = '–';

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const twoDigits = (number: number): string => String(number).padStart(2, '0');

export const formatCompact = (number: number): string => compact.format(number);
export const formatShare = (share: number): string =>
  share > 0 && share < 0.005 ? '<1%' : `${Math.round(share * 100)}%`;
export const bytesOrNothing = (bytes?: number): string => (bytes ? formatBytes(bytes) : NOTHING);
export const countOrNothing = (count?: number): string => (count ? formatCount(count) : NOTHING);
export const px = (length: number): string => `${length}px`;
export const clamp = (number: number, low: number, high: number): number => Math.max(low, Math.min(high, number));

export function formatSpan(milliseconds: number): string {
  if (milliseconds < 9.95) return `${Number(milliseconds.toFixed(1))} ms`;
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${seconds % 60} s`;
  const hours = Math.floor(minutes / 60);
  return hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} d ${hours % 24} h`;
}

/** In the browser's time zone, with the date unless it is today's. */
export function formatMoment(moment: number): string {
  const date = new Date(moment);
  const time = [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join(':');
  if (date.toDateString() === new Date().toDateString()) return time;
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())} ${time}`;
}

export const classes = (...names: (string | false | undefined)[]): string => names.filter(Boolean).join(' ');
