name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends libreoffice-calc coinor-cbc glpk-utils
      - run: make test lint

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      # In a folder with a space and an umlaut, as users' folders have them.
      - shell: bash
        run: |
          python -m venv "$RUNNER_TEMP/Jörg Müller"
          scripts=$([ "$RUNNER_OS" = Windows ] && echo Scripts || echo bin)
          "$RUNNER_TEMP/Jörg Müller/$scripts/python" -m pip install --editable ".[dev]"
          "$RUNNER_TEMP/Jörg Müller/$scripts/python" -m pytest -n 2
