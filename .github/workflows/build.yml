name: Build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
        node: [20, 24]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - run: npm run lint:format
      - run: npm test
      - run: npm run test:system
      # It starts npm and the installed command without a shell, which Windows cannot.
      - if: runner.os != 'Windows'
        run: npm run test:installs

  end-to-end:
    name: end-to-end (Electron ${{ matrix.electron }})
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    # The newest Electron is an early warning, and holds up no release.
    continue-on-error: ${{ matrix.electron == 'latest' }}
    strategy:
      fail-fast: false
      matrix:
        electron: [locked, latest]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - if: matrix.electron == 'latest'
        run: npm install --no-save electron@latest
      - run: npx install-electron
      - run: npx playwright install --with-deps chromium
      - run: sudo apt-get install -y --no-install-recommends xvfb xdotool dbus gnome-keyring libsecret-1-0 libglib2.0-bin
      - name: Let Chromium's sandbox use user namespaces
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm run package -- --linux dir
      - run: npm run test:e2e
        env:
          TACIT_PACKAGED: release/linux-unpacked
          TACIT_REQUIRE_ALL: 1
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: test-results-${{ matrix.electron }}
          path: test-results

  package:
    needs: [test, end-to-end]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      # A deb must name a homepage.
      - run: npm run package -- "--config.extraMetadata.homepage=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
        shell: bash
      - uses: actions/upload-artifact@v4
        with:
          name: tacit-${{ matrix.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
