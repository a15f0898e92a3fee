name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  # A run that is started by hand makes the packages too, and no release.
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"
  PACKAGES: ${{ github.ref_type == 'tag' || github.event_name == 'workflow_dispatch' }}

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile default
      - run: .ci/run

  systems:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, packages: archive deb wheel }
          - { runner: ubuntu-24.04-arm, packages: archive deb wheel }
          - { runner: macos-15-intel, packages: archive wheel }
          - { runner: macos-15, packages: archive wheel }
          - { runner: windows-2025, packages: archive wheel }
          - { runner: windows-11-arm, packages: archive wheel }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - run: cargo test --workspace --locked --no-fail-fast
      - if: env.PACKAGES == 'true'
        uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - if: env.PACKAGES == 'true'
        run: python scripts/package.py ${{ matrix.packages }}
      - if: env.PACKAGES == 'true'
        uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: target/packages/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [checks, systems]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Check that the tag is the version of the packages
        run: test -f "xgrep-cli_${GITHUB_REF_NAME#v}_amd64.deb"
      - run: sha256sum -- * >../SHA256SUMS && mv ../SHA256SUMS .
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
