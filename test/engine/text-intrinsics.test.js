import assert from 'node:assert/strict';
import fc from 'fast-check';
import { lowerCase, upperCase } from '../../dist/catalog/functions/text/letter-case.js';
import { compileRegex } from '../../dist/catalog/functions/text/regex-syntax.js';
import { scalarById } from '../../dist/catalog/functions/registry.js';
import { TEXT_FUNCTIONS } from '../../dist/exec/codegen/intrinsics/index.js';
import { RegexSearch } from '../../dist/exec/codegen/regex/search.js';
import { cast, literal, newColumn, ref } from '../../dist/planner/logical/expr.js';
import { canFail } from '../../dist/planner/logical/properties.js';
import { assertAgrees, assertAgreesOnDictionaries, computeColumn, SCALE, SEED } from './agreement.js';
import { anyType, valuesOf } from './arbitraries.js';

const [TEXT, INT4, INT8] = ['text', 'int4', 'int8'].map((kind) => ({ kind }));
const TEXTS = { kind: 'array', element: TEXT };

/** The others share their engines with these. */
const THOROUGH = /^(~|regexp_replace\(text,text,text,text\)|regexp_match\(text,text\))/;

let draws = 0;
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: SEED * 100_000 + draws++, numRuns });
const oneOf = (...values) => fc.constantFrom(...values);
const madeOf = (units, maxLength) => fc.string({ unit: oneOf(...units), maxLength, size: 'max' });
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 15 });

const LETTERS = [...'aaaabbbAB1 _\n.éÉ한😀kKK', 'ab', 'aaaaaaaaaaaaaaaaa', 'ababababababababab'];
const texts = fc.oneof(madeOf(['a', 'b'], 7), madeOf(LETTERS, 3), madeOf(LETTERS, 14));
const parts = fc.oneof(madeOf(['a', 'b'], 2), madeOf(LETTERS, 2));
const counts = fc.oneof({ weight: 9, arbitrary: fc.integer({ min: -4, max: 20 }) }, oneOf(-(2 ** 31), 2 ** 31 - 1));
const likePatterns = madeOf([...'%%%%__aabBé한K', '\\%', '\\_', '\\', 'ab', 'aaaaaaaaaa', 'ababababababababab'], 6);

function regexes(extraAtoms) {
  const atoms = [
    ...'aaabbbB1 .ék한',
    'ab',
    'aba',
    '[ab]',
    '[^a]',
    '[a-zé]',
    '[^😀\\n]',
    '\\w',
    '\\W',
    '\\d',
    '\\s',
    '\\n',
  ];
  const repeats = oneOf('', '', '', '', '', '', '*', '*', '+', '+', '?', '?', '{2}', '{1,3}', '*?', '+?', '??');
  const { pattern } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 2, depthIdentifier: 'groups' },
      { weight: 3, arbitrary: oneOf(...atoms) },
      fc.tuple(oneOf('(', '(', '(?:'), tie('pattern')).map(([open, inner]) => `${open}${inner})`),
    ),
    term: fc.oneof(
      { weight: 8, arbitrary: fc.tuple(tie('atom'), repeats).map((pair) => pair.join('')) },
      oneOf('^', '$', '()', ...extraAtoms),
    ),
    branch: fc.array(tie('term'), { minLength: 1, maxLength: 3 }).map((terms) => terms.join('')),
    pattern: fc.oneof(
      { weight: 3, arbitrary: tie('branch') },
      fc.tuple(tie('branch'), oneOf('|', '|', '||'), tie('branch')).map((branches) => branches.join('')),
    ),
  }));
  return fc.oneof({ weight: 30, arbitrary: pattern }, oneOf('', '(', 'a{2000}', '(a)\\1'));
}

const postgresRegexes = regexes(['\\y', '\\Y', '\\A', '\\Z']);
const javaRegexes = fc.tuple(oneOf('', '', '', '(?i)', '(?m)', '(?s)'), regexes(['\\b', '\\B'])).map((p) => p.join(''));
const options = oneOf('', '', 'i', 'n', 'w', 'in', 'p', 'g');
const replacements = madeOf(['<', 'é', '\\1', '\\2', '\\&', '\\\\', '\\'], 3);
const javaReplacements = madeOf(['<', 'é', '$1', '$0', '$2', '0', '\\$', '${x}'], 3);
const small = oneOf(0, 1, 1, 1, 1, 2, 2, 3);

const returnsOf = (fn, args) => (typeof fn.returns === 'function' ? fn.returns(args) : fn.returns);
const call = (id, ...args) => ({ kind: 'call', fn: id, args, type: returnsOf(scalarById(id), args) });

/** Each argument is a type and its values. The first is a column, and the others are as `isConstant` says. */
function check(id, args, isConstant, rowCount = 25) {
  const columns = args.map(([type], i) => newColumn(`c${i}`, type));
  const exprs = args.map(([type, values], i) =>
    i > 0 && isConstant(i) ? literal(sample(values, 1)[0], type) : ref(columns[i]),
  );
  const cells = args.map(([, values], i) => (exprs[i].kind === 'literal' ? fc.constant(null) : orNull(values)));
  assertAgrees(call(id, ...exprs), columns, sample(fc.tuple(...cells), rowCount));
}

function regexArguments({ name, params }) {
  const isJava = /^(spark\.|rlike$|regexp$|regexp_extract|split$)/i.test(name);
  const similar = madeOf(['%', '_', 'a', 'b', '#"', '#"', '(a|b)*'], 5);
  if (name === 'substring' && params.length === 3) return [texts, similar, oneOf('#')].map((values) => [TEXT, values]);
  return params.map((param, i) => {
    if (i < 2) return [TEXT, i === 0 ? texts : isJava ? javaRegexes : postgresRegexes];
    if (param !== 'text') return [INT4, small];
    return [TEXT, i === 2 && name.endsWith('replace') ? (isJava ? javaReplacements : replacements) : options];
  });
}

function otherArguments({ name, params, variadic }) {
  const anything = () => sample(fc.oneof(anyType, oneOf(TEXT, INT4)), 1).map((type) => [type, valuesOf(type)])[0];
  const byParameter = params.map((param, i) => {
    if (param === 'array') return [TEXTS, fc.array(orNull(fc.oneof({ weight: 9, arbitrary: texts }, oneOf('a\x01'))))];
    if (param === 'bytea') return [{ kind: 'bytea' }, fc.uint8Array({ maxLength: 200, size: 'max' })];
    if (name === 'array_length') return [INT4, oneOf(1, 1, 1, 2)];
    if (param === 'int8') return [INT8, fc.bigInt({ min: -3n, max: 9n })];
    if (param === 'any' && /concat|\|\||text$/.test(name)) return anything();
    if (i === (name === 'locate' ? 1 : 0)) return [TEXT, texts];
    if (param === 'text') return [TEXT, /~~|like/.test(name) ? likePatterns : parts];
    return [INT4, /pad|repeat/.test(name) ? fc.integer({ min: -2, max: 40 }) : counts];
  });
  return variadic ? [...byParameter, anything(), [TEXT, parts]] : byParameter;
}

describe('generated code for text', () => {
  const text = newColumn('text', TEXT);
  const onText = (id, ...constants) => call(id, ref(text), ...constants.map((value) => literal(value, TEXT)));
  const assertAgreesOn = (expr, values) =>
    assertAgrees(
      expr,
      [text],
      values.map((value) => [value]),
    );

  for (const id of Object.keys(TEXT_FUNCTIONS)) {
    it(`agrees with the body of ${id}`, () => {
      const fn = scalarById(id);
      const isRegex = /regexp|rlike|^~\*?\(|^split\(|^substring\(text,text/i.test(id);
      const runs = THOROUGH.test(id) ? 30 : isRegex || fn.params.includes('any') ? 4 : 2;
      for (let run = 0; run < runs * SCALE; run++) {
        if (isRegex) check(id, regexArguments(fn), () => true);
        else check(id, otherArguments(fn), () => run % 4 !== 1);
      }
    });
  }

  it('builds automata for everyday patterns, and none for one with too many states', () => {
    const everyday = [
      String.raw`^https?://(?:www\.)?([^/]+)/.*$`,
      String.raw`(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})`,
      String.raw`[0-9a-f]{8}-([0-9a-f]{4}-){3}[0-9a-f]{12}`,
      String.raw`^(\w+)\s\w+=\w+\s\w+=\w+\s\w+=\w+\s\w+=\w+\s\w+=\w+ (quick|brown|jumps|over|lazy)`,
      String.raw`([\w.+-]+)@(\w+\.)+\w{2,}`,
      String.raw`^(\S+) \S+ \S+ \[([^\]]+)\] "(\w+) (\S+).*?" (\d+)`,
    ];
    for (const pattern of everyday) assert.ok(RegexSearch.of(compileRegex(pattern, 'i'), [1]), pattern);
    assert.equal(RegexSearch.of(compileRegex('a.{20}$', '')), undefined);
    assertAgreesOn(onText('~(text,text)', 'a.{20}$'), ['a'.repeat(20), 'a'.repeat(21)]);
  });

  it('agrees on long texts, long matches and results that outgrow the heap', () => {
    const long = ['ab'.repeat(3000), `${'é'.repeat(5000)}ab`, `a\x01${'b'.repeat(40_000)}`];
    assertAgreesOn(onText('regexp_replace(text,text,text)', '((a)|(b))+', '\\3\\2'), long);
    assertAgreesOn(onText('regexp_replace(text,text,text,text)', '(a)b', '\\1'.repeat(9) + 'x'.repeat(500), 'g'), long);
    assertAgreesOn(onText('replace(text,text,text)', 'b', 'x'.repeat(500)), long);
    assertAgreesOn(onText('string_to_array(text,text)', 'a'), long);
    assertAgreesOn(onText('~~(text,text)', `${'_b%'.repeat(50)}`), long);
    assertAgreesOn(
      onText('md5(text)'),
      Array.from({ length: 130 }, (_, length) => 'x'.repeat(length)),
    );
  });

  it('can be cancelled among the matches of one text', () => {
    const task = { checkCancelled: () => assert.fail('cancelled') };
    const counting = onText('regexp_count(text,text)', 'a*b|a');
    assert.throws(() => computeColumn(counting, text, ['a'.repeat(1_000_000)], { task }), /cancelled/);
  });

  it('changes the case of every character as the bodies do', () => {
    const planes = Array.from({ length: 0x20400 - 0x800 - 1 }, (_, i) => (i + 1 < 0xd800 ? i + 1 : i + 0x801));
    const all = planes.map((codePoint) => String.fromCodePoint(codePoint)).join('');
    assert.ok(computeColumn(onText('lower(text)'), text, [all])[0] === lowerCase(all));
    assert.ok(computeColumn(onText('upper(text)'), text, [all])[0] === upperCase(all));
  });

  it('agrees on casts from text that is nearly a number or a moment', () => {
    const digits = madeOf([...'0019', '32767', '214748364', '922337203685477580'], 3);
    const joined = (...pieces) => fc.tuple(...pieces).map((chosen) => chosen.join(''));
    const numbers = joined(
      oneOf('', '', '-', '+', ' '),
      digits,
      oneOf('', '', '.', '.5', '.125', 'e', 'e-3', 'E+2', '8'),
    );
    const dates = joined(
      oneOf('2024', '1969', '0001', '0000', '24'),
      oneOf('-03-10', '-2-29', '-11-3', '-13-01', '-04.1'),
    );
    const times = oneOf(
      '',
      ' 02:30',
      'T01:30:59',
      ' 23:59:59.999999',
      ' 1:2',
      ' 24:00',
      ' 10:00:00.1234567',
      ' 10:00:00.',
    );
    const moments = joined(dates, times, oneOf('', '', '', 'Z', '+09', '-03:30', ' '));
    const decimal = (precision, scale) => ({ kind: 'numeric', precision, scale });
    const kinds = (names) => names.split(' ').map((kind) => ({ kind }));
    for (const type of [...kinds('int2 int4 int8 float4 float8'), decimal(5, 2), decimal(18, 0), decimal(30, 3)])
      assertAgreesOn(cast(ref(text), type), sample(numbers, 150 * SCALE));
    for (const type of [...kinds('date timestamp timestamptz'), { kind: 'timestamp', decimals: 0 }])
      assertAgreesOn(cast(ref(text), type), sample(moments, 200 * SCALE));
  });

  it('agrees on casts to text', () => {
    const flexible = { kind: 'numeric', precision: 12, scale: 4, flexible: true };
    for (const type of [flexible, ...['int8', 'date', 'timestamp', 'timestamptz'].map((kind) => ({ kind }))]) {
      const column = newColumn('value', type);
      assertAgrees(cast(ref(column), TEXT), [column], sample(fc.tuple(valuesOf(type)), 100 * SCALE));
    }
  });

  it('agrees on casts to text of floats with few digits', () => {
    const decimals = fc.tuple(fc.integer({ min: -9999999, max: 9999999 }), fc.integer({ min: -12, max: 9 }));
    for (const [kind, round] of Object.entries({ float4: Math.fround, float8: Number })) {
      const column = newColumn('value', { kind });
      const values = sample(decimals, 300 * SCALE).map(([digits, exponent]) => Number(`${digits}e${exponent}`));
      const rows = [...values, 0, -0, 1e-4, 1e6, 1e15, NaN, -Infinity].map((value) => [round(value)]);
      assertAgrees(cast(ref(column), TEXT), [column], rows);
    }
  });

  it('remembers a result only while the same text lies at its address', () => {
    const trimmed = call('btrim(text)', onText('lower(text)'));
    const isBlank = { kind: 'isNull', type: { kind: 'boolean' }, args: [trimmed] };
    const choice = { kind: 'case', type: TEXT, args: [isBlank, literal('none', TEXT), trimmed] };
    const rows = Array.from({ length: 4096 }, (_, row) => row);
    for (const expr of [choice, onText('regexp_substr(text,text)', '[1-8]+$'), onText('quote_ident(text)')]) {
      // Repeats, then other bytes in the same places, then enough that differ to make the table rest, and repeats again.
      const batches = [7, 7, 7, 4096, 4095, 4094, 7].map((size, batch) => {
        const entries = rows
          .slice(0, size)
          .map((i) => (i === 3 ? null : i === 4 ? '' : `T${batch >> 1}${((batch * i) % 5000) + 1000}`));
        return { entries: batch === 1 ? undefined : entries, codes: rows.map((row) => row % size) };
      });
      assertAgreesOnDictionaries(expr, text, batches);
    }
  });

  it('is known not to fail only with valid constants', () => {
    assert.equal(canFail(onText('~(text,text)', 'a+')), false);
    assert.equal(canFail(onText('regexp_extract(text,text)', '(a)')), false);
    assert.equal(canFail(onText('regexp_extract(text,text)', 'a')), true);
    assert.equal(canFail(onText('~(text,text)', '(')), true);
    assert.equal(canFail(onText('regexp_like(text,text,text)', 'a', 'z')), true);
    assert.equal(canFail(call('~(text,text)', ref(text), ref(text))), true);
  });
});
