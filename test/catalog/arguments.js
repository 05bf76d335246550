// Samples for the arguments that have a syntax of their own: patterns, templates, units and zones.
import { between, joined, oneOf, sample, SAMPLES, words } from './samples.js';

const unit = words(
  'microseconds ms second minute hour day week month quarter YEAR decade century millennium ' +
    'dow isodow doy isoyear julian epoch timezone timezone_hour timezone_minute fortnight',
);
const zone = words('UTC Asia/Seoul europe/london Australia/Lord_Howe America/Sao_Paulo PST +03:30 UTC-2 Mars/Olympus');
const count = between(-3, 12);

const subject = joined(oneOf(...'aabbcAB1 é\n'), 8);
const atom = words('a b c . \\d \\w \\s \\W [ab] [^a] [[:upper:]] [a-c1] é (a) (b|c) (?:ab) \\.');
const regex = sample`${oneOf('', '', '', '^', '(?i)')}${joined(sample`${atom}${words('   * + ? {2} {1,2}')}`, 3)}${oneOf('', '', '', '$', '|ab')}`;
const anyRegex = sample`${regex}${oneOf('', '', '', '', '', '(', '[', '\\q')}`;
const options = oneOf('', '', 'i', 'n', 'x', 'q', 'z');
const replacement = joined(oneOf('x', '\\1', '\\&', '\\\\', '$&', '\\q'), 2);
const like = joined(oneOf(...'aaAb%%%%___é😀.', '\\%', '\\\\'), 5);
const similar = joined(oneOf(...'ab%%_.$', '(a|b)', '[a-c]', 'a*', '\\%'), 4);

const dateTemplate = joined(
  sample`${oneOf('', '', 'FM')}${words(
    'YYYY yy Y,YYY IYYY MM Month MON mon RM DD DDth DDD Day dy D ID IW IDDD W WW Q CC J HH HH24 MI SS MS US FF2 SSSS am P.M. BC OF TZH:TZM',
  )}${oneOf(' ', '-', '"at"', '/')}`,
  4,
);
const clockTemplate = joined(sample`${words('HH24 FMHH24 MI SS DD MM YYYY Day')}:`, 3);
const numberTemplate = sample`${oneOf('', 'FM')}${oneOf(
  sample`${words('   S MI SG $')}${words('9 999 0999 990 9,999 999G999G990')}${words('  .9 .99 D00 .09')}`,
  sample`${words('99 9990 9,999')}${words(' .9 .00')}${words('S MI PR PL th %')}`,
)}`;

const two = oneOf(between(10, 12), between(10, 31), sample`0${between(1, 9)}`);
const year = between(1950, 2050);
const DATE_READINGS = [
  [sample`${year}${words('- / .')}${between(1, 13)}-${between(1, 31)}`, 'YYYY-MM-DD'],
  [sample`${year}${two}${two}`, 'YYYYMMDD'],
  [sample`${two} ${words('Jan feb DEC March Foo')}  ${between(0, 99)}`, 'DD Mon YY'],
  [sample`Monday, ${words('May june Sept')} ${between(4, 20)}th ${year} ${words('BC AD')}`, 'Day, Month DDth YYYY BC'],
  [sample`${year}-${two}-${two}T${two}:${two}:${between(0, 61)}.${between(0, 999)}`, 'YYYY-MM-DD"T"HH24:MI:SS.MS'],
  [sample`${two}/${two}/${year} ${between(0, 13)}:${two} ${words('am PM')}`, 'MM/DD/YYYY HH:MI AM'],
  [sample`${year} ${two} ${words('+ -')}0${between(0, 9)}:30`, 'YYYY HH24 TZH:TZM'],
  [sample`${year} ${between(1, 367)}`, 'YYYY DDD'],
  [sample`${year}-${between(1, 53)}-${between(1, 7)}`, 'IYYY-IW-ID'],
  [oneOf(year, 'x', ''), 'YYYY-MM'],
];

const each =
  (...generators) =>
  (random) =>
    generators.map((generate) => generate?.(random));

const ordinal = between(0, 3);
const modestNumber = oneOf(sample`${words('  -')}${between(0, 1200)}`, between(0, 9));

/** By a pattern of function ids: the text of each argument, or undefined where any value of its type will do. */
export const SPECIAL_ARGUMENTS = [
  [/^(extract|date_part|date_trunc)\(/, each(unit, undefined, zone)],
  [/^timezone\(text/, each(zone)],
  [/^timezone\(interval/, each(words('2 hours,-03:30,1 day', ','))],
  [/^date_bin/, each(words('15 min,1 day,7 days 1 hour,1 month,0', ','))],
  [
    /^make_(date|timestamp)/,
    each(between(1900, 2100), count, between(0, 31), between(0, 24), count, words('0 1.5 60 61'), zone),
  ],
  [/^make_time\(/, each(between(0, 25), count, words('0 1.5 60 61'))],
  [
    /^to_number/,
    each(
      sample`${words('  - + $ <')}${modestNumber}${words('  ,345 .5 .125 ,000.25')}${words('  - %')}`,
      numberTemplate,
    ),
  ],
  [/^make_interval/, each(count, count, count, count, count, count, words('0 1.5 -70.000001'))],
  [/^to_timestamp\(float8/, each(oneOf(sample`${between(-2e9, 2e9)}.25`, 'NaN', '1e30', '-Infinity'))],
  [/^(repeat|lpad|rpad|right|round|trunc)\(.*int4/, each(undefined, count)],
  [/^chr/, each(oneOf(between(0, 300), between(55_000, 70_000), 2_000_000))],
  [/^factorial/, each(between(-1, 33))],
  [/^width_bucket\(float8/, each(count, count, count, count)],
  [/^(pow|power|\^|exp)\(numeric/, each(words('0 1 -2 0.5 0.25 -0.5 0.9'), words('0 0.5 -0.5 2 3 -1 0.25'))],
  [/^~~/, each(oneOf(subject, like), like)],
  [/^like_escape/, each(like, words('a  \\ é ab'))],
  [/^similar_to_escape/, each(similar, words('\\  b'))],
  [/^~\*?\(text|^regexp_like|^substring\(text,text\)/, each(subject, anyRegex, options)],
  [/^substring\(text,text,text/, each(subject, sample`${similar}#"${similar}#"${similar}`, oneOf('#'))],
  [/^regexp_replace\(text,text,text(,text)?\)/, each(subject, regex, replacement, oneOf('g', 'gi', options))],
  [/^regexp_replace/, each(subject, regex, replacement, ordinal, ordinal, options)],
  [/^regexp_count/, each(subject, regex, ordinal, options)],
  [/^regexp_substr/, each(subject, regex, ordinal, ordinal, options, oneOf(0))],
  [/^regexp_instr/, each(subject, regex, ordinal, ordinal, between(0, 2), options, oneOf(0))],
  [/^format/, each(joined(oneOf('%s', '%1$I', '%1$L', '%%', '%1$5s', '%-4s', 'x', '%z'), 3))],
  [/^quote_ident/, each(oneOf(SAMPLES.text, words('select name int abc a_1 1a')))],
  [/^encode/, each(undefined, words('hex base64 escape rot13'))],
  [/^decode/, each(words('YWJj YQ== 6162 6 a\\001 \\9 !'), words('hex base64 escape'))],
  [/^convert_/, each(undefined, oneOf('UTF8'))],
  [/^to_char\(timestamp/, each(undefined, dateTemplate)],
  [/^to_char\(interval/, each(undefined, clockTemplate)],
  [/^to_char\(int/, each(modestNumber, numberTemplate)],
  [/^to_char\(float/, each(sample`${modestNumber}.${between(0, 999)}`, numberTemplate)],
  [/^to_char/, each(undefined, numberTemplate)],
  [
    /^to_(date|timestamp)/,
    (random) => {
      const [text, template] = DATE_READINGS[random(DATE_READINGS.length)];
      return [text(random), template];
    },
  ],
];
