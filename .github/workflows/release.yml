# Builds rcnet for machines that have no .NET, tries each build on its own system, and attaches them to a release.
# This workflow has never run on GitHub. Expect its first run to need small repairs.
name: release

on:
  release:
    types: [published]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: for runtime in linux-x64 linux-arm64 win-x64; do bash .ci/release "$runtime"; done
      - run: sha256sum rcnet-* > SHA256SUMS
        working-directory: artifacts/release
      - uses: actions/upload-artifact@v4
        with:
          name: rcnet
          if-no-files-found: error
          path: artifacts/release/

  try:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, unpack: tar -xf rcnet-linux-x64.tar.gz }
          - { os: ubuntu-24.04-arm, unpack: tar -xf rcnet-linux-arm64.tar.gz }
          - { os: windows-latest, unpack: 7z x rcnet-win-x64.zip }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: rcnet
      - run: ${{ matrix.unpack }}
      - run: rcnet/rcnet demo --once
      - run: rcnet/rcnet serve --data site --http 0 --broker-listen 0 --for 5s
      - run: rcnet/rcnet backup --data site --out site.zip

  attach:
    if: github.event_name == 'release'
    needs: try
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: rcnet
          path: builds
      - run: gh release upload "$TAG" builds/* --clobber
        env:
          TAG: ${{ github.event.release.tag_name }}
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
