name: checks
on: [push, pull_request]
permissions:
  contents: read
jobs:
  checks:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        # packages ends with .ci/lowest, the tests at the lowest version of every requirement.
        script: [run, sanitize, packages]
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11" # the lowest allowed, which .ci/lowest insists on
      - run: sudo apt-get update && sudo apt-get install -y doctest-dev libeigen3-dev
      - run: bash .ci/${{ matrix.script }}
