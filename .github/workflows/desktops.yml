name: Windows and macOS

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Set up as an analyst does
        if: runner.os == 'Windows'
        shell: cmd
        run: start-windows.bat --version
      - name: Set up as an analyst does
        if: runner.os != 'Windows'
        run: python start.py --version
      - name: Test
        shell: bash
        run: |
          python=.venv/${{ runner.os == 'Windows' && 'Scripts' || 'bin' }}/python
          $python -m pip install --prefer-binary --editable '.[dev]'
          $python -m playwright install chromium
          $python -c 'from equipatrol.planning.solving import compile_search; compile_search()'
          $python -m pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder -ra
