import {
  civilFromDays,
  DAY_NAMES,
  dayOf,
  dayOfWeek,
  dayOfYear,
  MONTH_NAMES,
  timeOfDay,
} from '../../types/time/calendar.js';
import { offsetOf, type TimeZone, toLocal } from '../../types/time/time-zone.js';
import type { PatternPart } from './java-pattern.js';

const QUARTERS = ['1st', '2nd', '3rd', '4th'];

const padded = (value: number, count: number): string =>
  (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(count, '0');
const shortened = (name: string, count: number): string => (count < 4 ? name.slice(0, 3) : name);

/** By the count of an `x`: +09, +0900, +09:00, and the last two again with seconds if there are any. */
function offsetText(offset: number, count: number): string {
  const size = Math.abs(offset);
  const [hours, minutes, seconds] = [Math.floor(size / 3600), Math.floor(size / 60) % 60, size % 60];
  const shown = [hours, ...(count > 1 || minutes ? [minutes] : []), ...(count > 3 && seconds ? [seconds] : [])];
  return (offset < 0 ? '-' : '+') + shown.map((part) => padded(part, 2)).join(count === 3 || count === 5 ? ':' : '');
}

function gmtText(offset: number, count: number): string {
  const text = offset === 0 ? '' : offsetText(offset, 5);
  return `GMT${count === 4 ? text : text.replace(/^(.)0/, '$1').replace(/:00$/, '')}`;
}

function zoneText(letter: string, count: number, zone: TimeZone, offset: number): string {
  if (letter === 'V') return zone.name;
  if (letter === 'z') return zone.name === 'UTC' ? zone.name : gmtText(offset, 4);
  if (letter === 'O' || (letter === 'Z' && count === 4)) return gmtText(offset, count);
  if (letter === 'Z' && count < 4) return offsetText(offset, 2);
  return offset === 0 && letter !== 'x' ? 'Z' : offsetText(offset, count);
}

export function writeByJavaPattern(instant: bigint, parts: readonly PatternPart[], zone: TimeZone): string {
  const local = toLocal(instant, zone);
  const days = dayOf(local);
  const { year, month, day } = civilFromDays(days);
  const { hour, minute, second, micros } = timeOfDay(local);
  const quarter = Math.ceil(month / 3);
  const hasEra = parts.some((part) => part.kind === 'field' && part.letter === 'G');

  // prettier-ignore
  const field = (letter: string, count: number): string => {
    switch (letter) {
      case 'G': return (count < 4 ? ['BC', 'AD'] : ['Before Christ', 'Anno Domini'])[Number(year > 0)];
      case 'y': {
        const shown = hasEra && year < 1 ? 1 - year : year;
        if (count === 2) return padded(Math.abs(shown) % 100, 2);
        return (count > 3 && shown >= 10 ** count ? '+' : '') + padded(shown, count);
      }
      case 'M': case 'L': return count < 3 ? padded(month, count) : shortened(MONTH_NAMES[month - 1], count);
      case 'Q': case 'q':
        return count < 3 ? padded(quarter, count) : count === 3 ? `Q${quarter}` : `${QUARTERS[quarter - 1]} quarter`;
      case 'd': return padded(day, count);
      case 'D': return padded(dayOfYear(days), count);
      case 'E': return shortened(DAY_NAMES[dayOfWeek(days)], count);
      case 'F': return String(((day - 1) % 7) + 1);
      case 'a': return hour < 12 ? 'AM' : 'PM';
      case 'H': return padded(hour, count);
      case 'k': return padded(hour || 24, count);
      case 'K': return padded(hour % 12, count);
      case 'h': return padded(hour % 12 || 12, count);
      case 'm': return padded(minute, count);
      case 's': return padded(second, count);
      case 'S': return padded(micros, 6).padEnd(count, '0').slice(0, count);
      default: return zoneText(letter, count, zone, offsetOf(instant, zone));
    }
  };
  const write = (part: PatternPart): string =>
    part.kind === 'text'
      ? part.text
      : part.kind === 'field'
        ? field(part.letter, part.count)
        : part.parts.map(write).join('');
  return parts.map(write).join('');
}
