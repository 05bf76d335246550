const SPELLINGS = {
  microsecond: 'us usec usecs useconds microseconds',
  millisecond: 'ms msec msecs mseconds milliseconds',
  second: 's sec secs seconds',
  minute: 'm min mins minutes',
  hour: 'h hr hrs hours',
  day: 'd days',
  week: 'w weeks',
  month: 'mon mons months',
  quarter: 'qtr',
  year: 'y yr yrs years',
  decade: 'dec decs decades',
  century: 'c cent centuries',
  millennium: 'mil mils millennia millenniums',
};

export type TimeUnit = keyof typeof SPELLINGS;

const UNITS = new Map(
  Object.entries(SPELLINGS).flatMap(([unit, others]) =>
    [unit, ...others.split(' ')].map((word) => [word, unit as TimeUnit]),
  ),
);

/** The unit that a lower-case word names in an interval, in `extract` or in `date_trunc`. */
export const timeUnit = (word: string): TimeUnit | undefined => UNITS.get(word);

export const UNIT_MICROS: Partial<Record<TimeUnit, number>> = {
  microsecond: 1,
  millisecond: 1e3,
  second: 1e6,
  minute: 60e6,
  hour: 3600e6,
};

export const UNIT_MONTHS: Partial<Record<TimeUnit, number>> = {
  month: 1,
  quarter: 3,
  year: 12,
  decade: 120,
  century: 1200,
  millennium: 12_000,
};
