name: Build and self-test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python packaging/bootstrap.py test
      - run: python packaging/bootstrap.py build
      - name: Self-test the executable
        if: runner.os != 'Linux'
        run: dist/Wearout/wearout self-test
      - name: Self-test the executable under an X server
        if: runner.os == 'Linux'
        run: xvfb-run -a -s "-screen 0 1366x768x24" dist/Wearout/wearout self-test
      - uses: actions/upload-artifact@v4
        with:
          name: Wearout-${{ matrix.os }}
          path: dist/Wearout-*
