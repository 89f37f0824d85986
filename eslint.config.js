import js from '@eslint/js'
import { createNodeResolver, importX } from 'eslint-plugin-import-x'
import svelte from 'eslint-plugin-svelte'
import globals from 'globals'
import ts from 'typescript-eslint'

const TESTS = ['**/*.test.ts', '**/testing/**', 'test/**', 'e2e/**']

const layer = (...names) => ({
  regex: `(^|/)(${names.join('|')})(/|\\.ts$)`,
  message: 'Imports point one way: see docs/architecture.md.',
})
const packages = (regex) => ({ regex, message: 'This layer may not use that package.' })
const LIBP2P = packages('^(libp2p|@libp2p/|@chainsafe/)')
const ELECTRON = packages('^electron$')
const NODE = packages('^node:')
const HOSTS = ['cli', 'electron', 'web', 'page']
const ENGINE = ['engine', ...HOSTS]

/** Each folder, and what it may not import. */
const FORBIDDEN = {
  shared: [layer('src-main', 'src-renderer'), NODE, LIBP2P, ELECTRON],
  'src-renderer': [layer('src-main'), NODE, LIBP2P, ELECTRON],
  'src-main/solver': [
    layer('calendar', 'network', 'session', 'store', 'dcop', 'time', 'plan', ...ENGINE),
    packages('^(node:(fs|net|child_process)|temporal-polyfill)'),
    LIBP2P,
    ELECTRON,
  ],
  'src-main/calendar': [layer('solver', 'network', 'session', 'store', 'dcop', ...ENGINE), LIBP2P, ELECTRON],
  'src-main/network': [
    layer('calendar', 'psyncbb', 'sealed', 'mpc', 'session', 'store', ...ENGINE),
    ELECTRON,
  ],
  'src-main/board': [layer('calendar', 'solver', 'compute', 'session', 'dcop', ...ENGINE), LIBP2P, ELECTRON],
  'src-main/compute': [
    layer('calendar', 'network', 'board', 'session', 'store', ...ENGINE),
    LIBP2P,
    ELECTRON,
  ],
  'src-main/server/relay': [
    layer('calendar', 'solver', 'compute', 'session', 'dcop', 'engine', 'cli', 'electron'),
    ELECTRON,
  ],
  'src-main/dcop': [layer('calendar', 'session', 'store', ...ENGINE), LIBP2P, ELECTRON],
  'src-main/session': [layer('calendar', 'store', 'dcop', ...ENGINE), LIBP2P, ELECTRON],
  'src-main/store': [layer('calendar', 'solver', 'dcop', ...ENGINE), LIBP2P, ELECTRON],
  'src-main/engine': [layer(...HOSTS), LIBP2P, ELECTRON],
  'src-main/server/trustee': [layer('calendar', 'solver', 'compute', 'dcop', ...ENGINE), LIBP2P, ELECTRON],
  'src-main/platform': [layer('session', 'store', ...ENGINE), ELECTRON],
  'src-main/hosts/page': [layer('cli', 'electron', 'web', 'src-renderer'), LIBP2P, ELECTRON],
  'src-main/hosts/web': [layer('solver', 'session', 'cli', 'electron'), LIBP2P, ELECTRON],
  'src-main/hosts/cli': [layer('session', 'electron', 'src-renderer'), LIBP2P, ELECTRON],
  'src-main/hosts/electron': [layer('solver', 'session', 'cli', 'src-renderer'), LIBP2P],
}

/** The engine as both Node and a page run it: these folders and files, without those of NODE_ONLY. */
const PORTABLE = [
  'src-main/{board,calendar,compute,engine,hosts/page,migrations,network,session,solver}/**',
  'src-main/platform/{*.ts,browser/**}',
  'src-main/store/store.ts',
]
const NODE_ONLY = [
  'src-main/calendar/{index,load}.ts',
  'src-main/calendar/remote/{account,caldav,credentials,dav,discovery,feed,http,multistatus}.ts',
  'src-main/engine/{connection,index,listening}.ts',
  'src-main/engine/calendars/{live,web-source}.ts',
  'src-main/engine/mail/**',
  'src-main/network/{destinations.ts,diagnosis/**}',
  'src-main/network/{discovery,proxy}/**',
  'src-main/network/workarounds/{relay-server,websocket}.ts',
]
const FOR_BOTH = 'A page runs this file too. Take what it needs from #platform: see docs/architecture.md.'

export default ts.config(
  { ignores: ['dist', 'dist-*', 'release', '.cache', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      'no-restricted-properties': [
        'error',
        {
          object: 'Math',
          property: 'random',
          message: 'Use #platform/crypto, or a seeded generator in tests.',
        },
      ],
    },
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser } },
  },
  {
    files: ['{shared,src-main,scripts,bench}/**/*.ts'],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['{shared,src-main,src-renderer}/**/*.{ts,svelte}'],
    ignores: TESTS,
    // For the scripts of the components that a module imports.
    languageOptions: { parserOptions: { parser: ts.parser } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.svelte'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'], 'svelte-eslint-parser': ['.svelte'] },
      'import-x/resolver-next': [createNodeResolver()],
    },
    rules: { 'import-x/no-cycle': ['error', { ignoreExternal: true }] },
  },
  {
    files: PORTABLE,
    ignores: [...TESTS, ...NODE_ONLY],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(node:|ws$|@libp2p/tcp$)', allowTypeImports: true, message: FOR_BOTH }] },
      ],
      'no-restricted-globals': [
        'error',
        ...['process', 'setImmediate', '__dirname'].map((name) => ({ name, message: FOR_BOTH })),
      ],
      'no-restricted-syntax': [
        'error',
        { selector: 'MemberExpression[property.name="unref"]', message: FOR_BOTH },
        { selector: 'Literal[value="base64url"]', message: 'A page’s Buffer lacks this. Use @scure/base.' },
      ],
    },
  },
  { files: ['src-renderer/page/boot.js'], languageOptions: { ecmaVersion: 5, sourceType: 'script' } },
  {
    files: TESTS,
    // No type checker reads the tests, so the linter finds their undefined names. These three name types.
    languageOptions: { globals: { NodeJS: 'readonly', Electron: 'readonly', RequestInit: 'readonly' } },
    rules: { '@typescript-eslint/no-non-null-assertion': 'off', 'no-undef': 'error' },
  },
  Object.entries(FORBIDDEN).map(([folder, patterns]) => ({
    files: [`${folder}/**`],
    ignores: TESTS,
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  })),
)
