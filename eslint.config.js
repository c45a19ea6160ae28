import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Each library may import those before it. */
const science = [
  'contracts',
  'linalg',
  'quantum',
  'circuit',
  'formats',
  'datasets',
  'compiler',
  'engines',
  'providers',
  'programs',
];

const database = ['pg', '@prisma/*'];
const queue = ['bullmq', 'ioredis'];
const nest = ['@nestjs/*'];

const layer = (sourceTag, onlyDependOnLibsWithTags, bannedExternalImports) => ({
  sourceTag,
  onlyDependOnLibsWithTags,
  bannedExternalImports,
});

const depConstraints = [
  ...science.map((name, i) => layer(name, science.slice(0, i), [...nest, ...database, ...queue])),
  layer('client', [], [...nest, ...database, ...queue]),
  layer('dashboard', ['client', 'contracts'], [...nest, ...database, ...queue]),
  layer('store', ['contracts'], [...nest, ...queue]),
  layer('scheduler', ['contracts', 'store'], [...nest, ...database]),
  layer('gateway', [...science, 'store', 'scheduler'], [...database, ...queue]),
  layer('worker', [...science, 'store', 'scheduler'], [...database, ...queue]),
  layer('cli', ['*'], [...database, ...queue]),
  layer('workspace', ['*'], []),
];

export default defineConfig(
  { ignores: ['dist', 'build', '.nx', '.venv', 'coverage', '**/generated'] },
  js.configs.recommended,
  { files: ['examples/**/*.js'], languageOptions: { globals: { console: 'readonly' } } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommended],
    plugins: { '@nx': nx },
    rules: {
      eqeqeq: 'error',
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, checkDynamicDependenciesExceptions: ['@shotyard/.*'] },
      ],
    },
  },
  {
    // These compare the libraries' inner parts with their peers, or use the installed package.
    files: ['test/reference/**', 'test/fixtures/**'],
    rules: { '@nx/enforce-module-boundaries': 'off' },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['test/**', '**/*.spec.ts', '**/testing/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: {
        project: ['./tsconfig.source.json', './apps/dashboard/tsconfig.source.json'],
      },
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
);
