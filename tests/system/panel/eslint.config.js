// Run from the repository's root, since ESLint sees nothing above the folder that it starts in.

import js from '@eslint/js';
import globals from 'globals';

const PARSES_MARKUP = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe'];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: 'error',
      'prefer-const': 'error',
      'no-var': 'error',
      'max-lines': ['error', 300],
    },
  },
  {
    files: ['panel/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...PARSES_MARKUP.map((property) => ({ property, message: 'A rig’s text must stay text.' })),
      ],
    },
  },
  { files: ['tests/**'], languageOptions: { globals: globals.node } },
];
