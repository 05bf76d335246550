import assert from 'node:assert/strict';
import { complete } from '../../dist/server/cli/shell/completion.js';

const TABLES = [
  { schema: 'public', name: 'orders', isOnPath: true, columns: ['order_id', 'Unit Price', 'unit\x1b[2J'] },
  { schema: 'sales', name: 'regions', isOnPath: false, columns: ['region_id'] },
];
const NAMES = {
  tables: async () => TABLES,
  columns: async ({ columns }) => columns,
  functions: async () => ['date_trunc'],
};

/** `|` is the cursor. */
const CASES = {
  'sel|': ['select'],
  'SELECT 1; SEL|': ['SELECT'],
  'select date_tr|': ['date_trunc'],
  'select * from |': ['orders', 'public.', 'sales.'],
  'select * from sales.r|': ['regions'],
  '\\d or|': ['orders'],
  '\\t|': ['\\timing'],
  'select order_| from orders': ['order_id'],
  'select order_|': [],
  'select r.| from orders o, sales.regions as r': ['region_id'],
  'select * from orders\nwhere unit|': ['"Unit Price"'],
  'select * from orders where "Unit P|': ['"Unit Price"'],
  "select 'sel|": [],
  '-- sel|': [],
};

describe('completion', () => {
  for (const [text, expected] of Object.entries(CASES)) {
    it(text, async () => assert.deepEqual((await complete(...text.split('|'), NAMES))[0], expected));
  }
});
