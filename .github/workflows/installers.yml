name: Installers

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    uses: ./.github/workflows/tests.yml

  linux:
    runs-on: ubuntu-24.04
    # The build needs a system no older than the one it is made on, so it is made on Debian 12.
    container:
      image: python:3.11-bookworm
      options: --init --cap-add SYS_PTRACE # the check traces the window's sockets
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - name: Install the tools, and the libraries that Qt links to
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends \
            desktop-file-utils openbox qemu-user shared-mime-info strace xdotool xvfb \
            libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libwayland-client0 libwayland-cursor0 \
            libx11-xcb1 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-randr0 libxcb-shape0 libxcb-sync1 \
            libxcb-xfixes0 libxkbcommon-x11-0
      - run: python packaging/build.py linux
      - run: python packaging/check.py linux
      - uses: actions/upload-artifact@v6
        with:
          name: linux
          path: dist/
          if-no-files-found: error

  windows-build:
    runs-on: ubuntu-24.04
    container: python:3.11-bookworm
    timeout-minutes: 30
    env:
      RUNTIME: https://www.python.org/ftp/python/3.11.9/python-3.11.9-embed-amd64.zip
      RUNTIME_SHA256: 009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b
    steps:
      - uses: actions/checkout@v6
      - run: apt-get update && apt-get install --yes --no-install-recommends nsis
      - name: Fetch the embeddable Python
        run: |
          curl --fail --silent --show-error --location --output runtime.zip "$RUNTIME"
          echo "$RUNTIME_SHA256  runtime.zip" | sha256sum --check
      - run: python packaging/build.py windows runtime.zip
      - uses: actions/upload-artifact@v6
        with:
          name: windows
          path: dist/
          if-no-files-found: error

  windows:
    needs: windows-build
    runs-on: windows-2025
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v7
        with:
          name: windows
          path: dist/
      - run: python packaging/check.py windows

  macos:
    runs-on: macos-15
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python packaging/build.py macos
      - run: python packaging/check.py macos
      - uses: actions/upload-artifact@v6
        with:
          name: macos
          path: dist/
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [tests, linux, windows, macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - name: See that the tag is the version
        run: ls cellstudio-"${GITHUB_REF_NAME#v}"-*
      - name: Draft a release
        run: |
          sha256sum cellstudio-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes cellstudio-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
