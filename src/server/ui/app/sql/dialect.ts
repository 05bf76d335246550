import { SQLDialect } from '@codemirror/lang-sql';
import { KEYWORDS } from '../../../../catalog/functions/text/keywords.js';

/** Words that PostgreSQL leaves free for names, or lacks, but that are seldom anything but keywords. */
const CLAUSE_WORDS =
  `add alter anti begin buckets by cache cascade clustered columns commit compute copy cube delete describe drop
  explain filter following functions grant if insert lazy location matched merge nulls options over overwrite partition
  partitioned pivot preceding qualify recursive refresh rename replace reset revoke role rollback rollup rows schema schemas
  semi set show sorted statistics tables temp temporary truncate unbounded uncache unpivot update vacuum view views`.split(
    /\s+/,
  );

const TYPES = `bigint boolean bytea char date decimal double float int integer interval json jsonb numeric real smallint
  string text time timestamp timestamptz uuid varchar`.split(/\s+/);

export const COMPLETED_WORDS = [...new Set([...KEYWORDS.map(({ word }) => word), ...CLAUSE_WORDS, ...TYPES])];

const reserved = KEYWORDS.filter(({ category }) => category !== 'U').map(({ word }) => word);

export const dialect = SQLDialect.define({
  keywords: [...reserved, ...CLAUSE_WORDS].filter((word) => !['null', 'true', 'false'].includes(word)).join(' '),
  types: TYPES.join(' '),
  identifierQuotes: '"`',
  operatorChars: '+-*/<>=~!@#%^&|?',
  specialVar: '',
  doubleDollarQuotedStrings: true,
});
