# Publishes the book on GitHub Pages. UNTRIED: the repository has no address yet, so this has never run.
# To use it, choose "GitHub Actions" as the source under Settings, Pages.
name: Book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
          cache: pip
      - run: make setup
      - name: Fetch the real sample. Without it, the lessons say how to get it
        run: .venv/bin/python -c "import evapolab; evapolab.samples.load('mead')"
        continue-on-error: true
      - run: make book
      - uses: actions/upload-pages-artifact@v5
        with:
          path: build/book/site

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
