name: ci

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with: {fetch-depth: 0} # for the commit that cmd/hotq requires
      - uses: actions/setup-go@v6
        with: {go-version: 1.26.x}
      - run: .ci/run

  # Only real arm64 hardware can show a wrong memory ordering.
  native-arm64:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04-arm, macos-15]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with: {go-version: 1.26.x}
      - run: go test work
        env: {HOTQ_EXPECT_BACKEND: casp}
      - run: go test -count=1 ./...
        env: {HOTQ_BACKEND: llsc, HOTQ_EXPECT_BACKEND: llsc}
      - run: go test -short -race ./...
      - run: go run ./cmd/hotq stress --duration 2m

  bench:
    if: github.event_name != 'pull_request'
    strategy:
      fail-fast: false
      matrix:
        include:
          - {label: native-linux-amd64, runner: ubuntu-24.04, arch: amd64}
          - {label: native-linux-arm64, runner: ubuntu-24.04-arm, arch: arm64}
          - {label: native-macos-arm64, runner: macos-15, arch: arm64}
          # These show that the benchmarks run. Their times are the emulator's.
          - {label: emulated-arm64-lse, runner: ubuntu-24.04, arch: arm64, emulator: qemu-aarch64 -cpu neoverse-n1}
          - {label: emulated-arm64-llsc, runner: ubuntu-24.04, arch: arm64, emulator: qemu-aarch64 -cpu cortex-a53}
    name: bench (${{ matrix.label }})
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-go@v6
        with: {go-version: 1.26.x}
      - if: matrix.emulator
        run: .ci/run tools
      - run: GOARCH=${{ matrix.arch }} go build -o "$RUNNER_TEMP/hotq" ./cmd/hotq
      - run: ${{ matrix.emulator }} "$RUNNER_TEMP/hotq" bench ${{ matrix.emulator && '--quick --note emulated' || '--measure latency' }} --out ${{ matrix.label }}
      - uses: actions/upload-artifact@v6
        with:
          name: bench-${{ matrix.label }}
          path: ${{ matrix.label }}
