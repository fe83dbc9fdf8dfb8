# NEVER RUN. This workflow was written from nanoFramework's documentation and project system,
# without access to GitHub Actions. Expect its first run to need small repairs.
name: firmware

on:
  push:
    paths: ['firmware/**', '.github/workflows/firmware.yml']
  pull_request:
    paths: ['firmware/**', '.github/workflows/firmware.yml']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  image:
    # nanobuild installs the project system for Visual Studio 2022.
    runs-on: windows-2022
    defaults:
      run:
        working-directory: firmware/RcFirmware.Esp32
    steps:
      - uses: actions/checkout@v4
      - uses: nanoframework/nanobuild@v1
        with:
          gitHubAuth: ${{ secrets.GITHUB_TOKEN }}
      - uses: microsoft/setup-msbuild@v2
        with:
          msbuild-architecture: x64
      - uses: nuget/setup-nuget@v1
      - run: nuget restore RcFirmware.Esp32.sln
      - run: msbuild RcFirmware.Esp32.sln -p:Configuration=Release
      - uses: actions/upload-artifact@v4
        with:
          name: images
          if-no-files-found: error
          path: |
            firmware/RcFirmware.Esp32/bin/Release/RcFirmware.Esp32.bin
            firmware/RcFirmware.Esp32/SelfTest/bin/Release/RcFirmware.SelfTest.bin
