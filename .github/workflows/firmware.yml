# Builds the standard image, the small one and the self-test on every system, and attaches them to a release.
# This workflow has never run on GitHub. Expect its first run to need small repairs.
name: firmware

on:
  push:
    paths: ['firmware/**', 'Directory.*.props', '.github/workflows/firmware.yml']
  pull_request:
    paths: ['firmware/**', 'Directory.*.props', '.github/workflows/firmware.yml']
  release:
    types: [published]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  image:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet build firmware/image
      - name: Check that the images which rcnet provision names were made
        shell: bash
        run: test -s artifacts/image/RcFirmware.Esp32.bin && test -s artifacts/image/RcFirmware.Esp32.Small.bin
      - uses: actions/upload-artifact@v4
        with:
          name: images-${{ matrix.os }}
          if-no-files-found: error
          path: artifacts/image/

  attach:
    if: github.event_name == 'release'
    needs: image
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: images-ubuntu-latest
          path: image
      - run: gh release upload "$TAG" image/* --clobber
        env:
          TAG: ${{ github.event.release.tag_name }}
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
