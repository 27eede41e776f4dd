name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    # .ci/run installs Debian's packages.
    container:
      image: debian:12
      options: --init --shm-size 1g
    steps:
      - uses: actions/checkout@v5
      - uses: actions/cache@v4
        with:
          path: /root/.m2/repository
          key: maven-${{ hashFiles('**/pom.xml') }}
          restore-keys: maven-
      - run: .ci/run

  bundle:
    if: github.ref_type == 'tag'
    needs: test
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - run: mvn -B --no-transfer-progress -Pbundle -pl launcher -am -DskipTests package
      - name: Run the demo from the bundle
        run: |
          mkdir unpacked
          tar -xzf launcher/target/bundle/coppice-*.tar.gz -C unpacked --strip-components 1
          command=unpacked/bin/coppice
          if [ "$RUNNER_OS" = Windows ]; then command=$command.bat; fi
          "$command" demo --headless --duration 6s
      - name: Install and remove the Debian package
        if: runner.os == 'Linux'
        run: |
          sudo dpkg --install launcher/target/bundle/coppice*.deb
          sudo coppice --version
          sudo dpkg --purge coppice
          test ! -e /opt/coppice
      - uses: actions/upload-artifact@v4
        with:
          name: bundle-${{ matrix.os }}
          path: launcher/target/bundle/coppice*
          if-no-files-found: error

  release:
    needs: bundle
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Draft a release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum coppice* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes coppice* SHA256SUMS
