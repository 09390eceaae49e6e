name: Checks

on: [push, pull_request]

jobs:
  checks:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        targets:
          - validate lint test
          - test BPY=4.2
          - test BPY=5
          - test-numpy
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: |
            3.13
            3.11
      - run: bash .ci/system_packages
      - run: make ${{ matrix.targets }}
