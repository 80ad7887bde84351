# A tag such as v0.2.0 makes a draft release, with the program, the wheels and the playground.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  program:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update --no-self-update stable
      - run: cargo install --locked --path . --root installed
      - name: Try it
        run: |
          installed/bin/wmta apply docs/lessons/mended.foma --in last cities | grep -F 'city+N+Pl'
          installed/bin/wmta reproduce --quick --strict --out "$RUNNER_TEMP/results"
      - name: Pack it
        run: |
          cp LICENSE-APACHE LICENSE-MIT installed/bin
          tar -C installed/bin -czf "wmta-$TARGET.tar.gz" .
      - uses: actions/upload-artifact@v4
        with:
          name: program-${{ matrix.target }}
          path: wmta-*.tar.gz

  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.10"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out wheels
          manylinux: 2_28
          rust-toolchain: stable
      - name: Try it
        run: |
          python -m pip install --no-index wheels/*.whl
          python -c 'import wmta; assert wmta.edit_distance(["cat", "cut"]) == [[0, 1], [1, 0]]'
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runner }}
          path: wheels/*.whl

  playground:
    runs-on: ubuntu-latest
    env:
      CHROMIUM: /usr/bin/google-chrome
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update --no-self-update stable
      - run: cargo install --locked just
      - run: .ci/check-playground
      - run: cp playground/dist/index.html wmta-playground.html
      - uses: actions/upload-artifact@v4
        with:
          name: playground
          path: wmta-playground.html

  draft:
    if: github.ref_type == 'tag'
    needs: [program, wheel, playground]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - name: The tag is the manifest's version
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - uses: actions/download-artifact@v4
        with:
          path: files
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes-file CHANGELOG.md files/*
        env:
          GH_TOKEN: ${{ github.token }}
