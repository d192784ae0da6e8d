# Runs configs/nightly with a new seed each night, and compares it with a
# baseline kept in the cache. To accept a change, raise BASELINE.
name: nightly

on:
  schedule:
    - cron: "30 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  BASELINE: 1

jobs:
  robustness:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - run: go install ./cmd/coordinator
      - uses: actions/cache@v4
        with:
          path: runs/nightly/baseline
          key: ecosweep-baseline-${{ env.BASELINE }}
      - run: sh deploy/nightly/nightly.sh configs/nightly runs/nightly
      - if: always()
        run: cat runs/nightly/[0-9]*/*.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: nightly
          path: runs/nightly/[0-9]*
