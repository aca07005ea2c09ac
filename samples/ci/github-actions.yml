name: esla
on:
  pull_request:
  push:
    branches: [main]
  # Contracts expire, and zone rules change, with no commit.
  schedule:
    - cron: "0 6 * * 1"
permissions:
  contents: read
jobs:
  validate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false
      - name: Install esla
        env:
          ESLA_REPOSITORY: ${{ vars.ESLA_REPOSITORY }}
        run: |
          git clone --depth 1 "$ESLA_REPOSITORY" "$RUNNER_TEMP/esla"
          go install -C "$RUNNER_TEMP/esla" ./cmd/esla
      - run: esla validate site --format github
