# Builds the program and a .vsix for each platform, and drafts a release for a version's tag.
# Only the commands for Linux have been tried, and not on GitHub.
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
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An older Ubuntu, so that the binary asks for an older C library.
          - { platform: linux-x64, runner: ubuntu-22.04, program: seam }
          - { platform: linux-arm64, runner: ubuntu-22.04-arm, program: seam }
          - { platform: darwin-arm64, runner: macos-15, program: seam }
          - { platform: darwin-x64, runner: macos-15-intel, program: seam }
          - { platform: win32-x64, runner: windows-2022, program: seam.exe }
    runs-on: ${{ matrix.runner }}
    env:
      PLATFORM: ${{ matrix.platform }}
      PROGRAM: ${{ matrix.program }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup default 1.95
      - run: cargo build --release --locked -p seam
      - name: Print the tour with the new program
        run: |
          "target/release/$PROGRAM" casts examples/tour.seam
      - run: npm ci --prefix editors/vscode
      - name: Package
        run: |
          mkdir dist
          cp LICENSE target/release
          tar -czf "dist/seam-$PLATFORM.tar.gz" -C target/release "$PROGRAM" LICENSE
          node editors/vscode/scripts/package.mjs --binary "target/release/$PROGRAM" \
            --target "$PLATFORM" --out "dist/seam-$PLATFORM.vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
