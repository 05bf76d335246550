import { LITERAL, literalText } from './template.js';

export interface TemplateField {
  /** In upper case, as in `MONTH`. */
  readonly name: string;
  /** As written, since `Month` and `MONTH` differ in what they show. */
  readonly spelling: string;
  /** After `FM`: with no padding. */
  readonly isCompact: boolean;
  /** `TH` or `th`, if it follows. */
  readonly ordinal?: string;
}

export type TemplatePart = TemplateField | string;

export const ROMAN_MONTHS = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII'];

/** Longer names come before those that they begin with. */
const NAMES = String.raw`A\.D\.|B\.C\.|A\.M\.|P\.M\.|AD|BC|AM|PM|CC|DAY|DDD|DD|DY|D|FF[1-6]|FX|HH24|HH12|HH|IDDD|ID|IW|IYYY|IYY|IY|I|J|MI|MM|MONTH|MON|MS|OF|Q|RM|SSSSS|SSSS|SS|TZH|TZM|TZ|US|WW|W|Y,YYY|YYYY|YYY|YY|Y`;
const TOKEN = new RegExp(
  `(FM|fm|TM|tm)?(Month|Mon|Day|Dy|${NAMES}|${NAMES.toLowerCase()})(TH|th)?|FM|fm|${LITERAL}`,
  'gsu',
);

/** Cuts a template such as `YYYY-MM-DD` into fields and single characters. */
export const parseDateTemplate = (template: string): TemplatePart[] =>
  [...template.matchAll(TOKEN)].flatMap(([token, prefix, spelling, ordinal]): TemplatePart[] => {
    if (!spelling) return /^fm$/i.test(token) ? [] : [...literalText(token)];
    const name = spelling.toUpperCase();
    const isCompact = /fm/i.test(prefix ?? '') || (!!prefix && /^(MONTH|DAY)$/.test(name));
    return [{ name, spelling, isCompact, ordinal }];
  });
