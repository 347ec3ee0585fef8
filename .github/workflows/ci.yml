name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        node: [20, 24]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: .ci/run

  compose:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
      - name: Build the image
        run: docker build --tag tallyline .
      - name: Start the stack
        run: docker compose up --build --wait --scale processor=2
      - name: Run a job
        run: deploy/smoke.sh http://localhost:4000
      - name: Run a job on new containers and the same volumes
        run: |
          docker compose down
          docker compose up --wait --scale ingest=2 --scale status=2
          deploy/smoke.sh http://localhost:4000
      - if: failure()
        run: docker compose logs
