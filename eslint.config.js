import { posix } from 'node:path'
import js from '@eslint/js'
import svelte from 'eslint-plugin-svelte'
import globals from 'globals'
import ts from 'typescript-eslint'
import { direction } from './test/lint/direction.js'
import { noCycles } from './test/lint/no-cycles.js'

const imports = { rules: { direction, 'no-cycles': noCycles } }
const TESTS = ['**/*.test.ts', '**/testing/**', 'test/**', 'e2e/**']

/**
 * Each layer of src-main/, and what it may import besides itself and shared/. A file that is named here is a layer of its own:
 * only the loaders may import the migrations.
 */
const SESSION = ['board', 'compute', 'network', 'session']
const ENGINE = ['board', 'calendar', 'engine', 'network', 'session', 'store']
const TRUSTEE = ['board', 'network', 'server', 'session', 'store']
const RECORDS = ['board', 'compute', 'network', 'solver', 'session/model', 'session/records']
const MAIN_LAYERS = {
  // It supplies these parts to the engine, each in a form for Node and one for a browser.
  platform: ['calendar', 'compute', 'network'],
  solver: ['platform'],
  compute: ['solver'],
  calendar: ['platform'],
  store: ['platform'],
  network: ['platform', 'solver/channel.ts', 'solver/mailbox.ts'],
  board: ['network', 'store'],
  dcop: ['network', 'solver'],
  'session/model': ['board', 'network'],
  'session/records': RECORDS,
  'session/records/contents.ts': [...RECORDS, 'migrations'],
  'session/rules': ['board', 'compute', 'network', 'session/model', 'session/records'],
  'session/view': ['network', 'session/model', 'session/records', 'session/rules'],
  'session/shell': [...SESSION, 'solver'],
  migrations: ['session/model', 'session/records', 'session/rules', 'store'],
  server: ['network', 'store'],
  'server/relay': [
    'board',
    'network',
    'store',
    'server/clock.ts',
    'server/write-probe.ts',
    'hosts/web/pages.ts',
  ],
  'server/trustee': TRUSTEE,
  'server/trustee/held-plan.ts': [...TRUSTEE, 'migrations'],
  engine: ENGINE,
  'engine/plans.ts': [...ENGINE, 'migrations'],
  'engine/mail/index.ts': [...ENGINE, 'migrations'],
  'hosts/peer-options.ts': ['engine', 'network'],
  'hosts/web': ['engine/bridge.ts', 'network/mail.ts'],
  'hosts/page': ['engine', 'network', 'platform', 'session', 'store'],
  'hosts/electron': ['engine', 'hosts/peer-options.ts', 'hosts/web', 'platform', 'store', '../package.json'],
  'hosts/cli': [
    'board',
    'calendar',
    'dcop',
    'engine',
    'hosts/peer-options.ts',
    'hosts/web',
    'network',
    'platform',
    'server',
    'solver',
    'store',
  ],
}
const inMain = (path) => posix.join('src-main', path)
const LAYERS = {
  shared: [],
  'src-renderer': ['shared', 'docs'],
  ...Object.fromEntries(
    Object.entries(MAIN_LAYERS).map(([layer, allowed]) => [
      inMain(layer),
      ['shared', ...allowed.map(inMain)],
    ]),
  ),
}

const packages = (regex) => ({ regex, message: 'This layer may not use that package.' })
const LIBP2P = packages('^(libp2p|@libp2p/|@chainsafe/)')
const ELECTRON = packages('^electron$')
/** Folders, and the packages that they may not import. The last that fits a file counts. */
const FORBIDDEN = {
  'src-main': [LIBP2P, ELECTRON],
  '{shared,src-renderer}': [LIBP2P, ELECTRON, packages('^node:')],
  'src-main/solver': [LIBP2P, ELECTRON, packages('^(node:(fs|net|child_process)|temporal-polyfill)')],
  'src-main/{network,platform,server/relay}': [ELECTRON],
  'src-main/hosts/electron': [LIBP2P],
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
    plugins: { imports },
    rules: { 'imports/direction': ['error', LAYERS], 'imports/no-cycles': 'error' },
  },
  { files: ['{scripts,bench}/**/*.ts'], plugins: { imports }, rules: { 'imports/no-cycles': 'error' } },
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
