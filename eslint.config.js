import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// Imports point down this list only.
const LAYERS = ['server', 'exec', 'planner', 'catalog', 'metastore'];

const refusing = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });

const layering = LAYERS.slice(1).map((layer, index) =>
  refusing(
    [`src/${layer}/**`],
    [
      {
        regex: `^(\\.\\./)+(${LAYERS.slice(0, index + 1).join('|')})/`,
        message: `${layer}/ may import only from the layers below it.`,
      },
      ...(layer === 'planner'
        ? [{ regex: '^node:(fs|net|http|child_process)', message: 'The planner does no I/O.' }]
        : []),
    ],
  ),
);

const protocolsApart = refusing(
  ['src/server/{session,net,encoding,postgres,http,thrift}/**'],
  [{ regex: '^(\\.\\./)+(cli|postgres|http|thrift)/', message: 'What protocols share belongs in none of them.' }],
);

const clientApart = refusing(['src/client/**'], [{ regex: '^\\.\\./', message: 'The client imports no server code.' }]);

export default ts.config(
  { ignores: ['dist/', 'bulti-data/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommended],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/exec/kernels/*/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  // AssemblyScript: `==` is its comparison, and its 64-bit literals are exact.
  { files: ['src/exec/kernels/*/**'], rules: { eqeqeq: 'off', 'no-loss-of-precision': 'off' } },
  layering,
  protocolsApart,
  clientApart,
  {
    files: ['src/server/ui/app/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ':matches(Identifier, JSXIdentifier)[name=/^(dangerouslySetInnerHTML|(inner|outer|insertAdjacent)HTML)$/]',
          message: 'Pages show text as text, and never parse it as markup.',
        },
      ],
    },
  },
  // These hand functions to the browser.
  { files: ['test/ui/**'], languageOptions: { globals: globals.browser } },
);
