name: Checks

on: [push, pull_request]

jobs:
  linux:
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

  windows-and-macos:
    runs-on: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        bpy: ["4.2", "4.5"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python scripts/make.py test --bpy ${{ matrix.bpy }}
      - run: python scripts/make.py demo --bpy ${{ matrix.bpy }}
