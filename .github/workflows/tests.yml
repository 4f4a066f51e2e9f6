name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
        if: runner.os == 'Linux'
      - name: Tests and linters
        if: runner.os == 'Linux'
        run: .ci/run
        env:
          CELLSTUDIO_NEED_SHARED: "" # a checkout has no ../shared, so the tests that read it skip
      - name: Show Qt the fonts, which it does not find offscreen
        if: runner.os == 'Windows'
        shell: bash
        run: echo "QT_QPA_FONTDIR=$SYSTEMROOT/Fonts" >>"$GITHUB_ENV"
      - name: Tests
        if: runner.os != 'Linux'
        run: python run.py --test -q
      - name: Install with pip, and use it
        run: python packaging/check.py pip
