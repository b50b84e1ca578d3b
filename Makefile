PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
QUICK := src tests/steps tests/test_cerrado.py tests/inputs/geo tests/inputs/layouts tests/inputs/towers \
	tests/inputs/scenes/landsat tests/inputs/weather/test_reader.py tests/model/method/test_talca.py \
	tests/model/method/test_anchors.py tests/model/engine/test_wiring.py tests/model/results/test_saving.py \
	tests/analysis/seasons/test_totals.py tests/analysis/towers/test_comparison.py tests/test_language.py

.PHONY: setup lab quick test screens lessons book lint

setup: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --prefer-binary --editable ".[dev]"
	touch $@

lab: setup
	$(BIN)/python -m evapolab lab

# The physics, the readers and saving, in under a minute: no browser and no other process.
quick: setup
	$(BIN)/python -m pytest --quiet $(QUICK)

test: setup
	$(BIN)/python -m pytest -n 2 --dist loadscope tests src --ignore tests/course --ignore tests/screens

# The explorers and the dashboard in Chromium, on slow computers and small screens too.
screens: setup
	$(BIN)/python -m pytest -n 2 --dist loadscope tests/screens

# Each English lesson, with its widgets moved and its numbers tested. `make book` runs them all in a kernel.
lessons: setup
	$(BIN)/python -m pytest -n 2 --dist loadscope tests/course

# The site goes to build/book/site. `make book LESSONS="02 pt/07"` runs only those lessons.
book: setup
	$(BIN)/python -m book $(LESSONS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
