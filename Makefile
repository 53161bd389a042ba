# Each target builds .venv from envs/ first. `make figures PYTHON=python3.12` picks the Python.

CORES ?= 8
IN_VENV = PATH="$$PWD/.venv/bin:$$PATH"
PYTEST = $(IN_VENV) OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 python -m pytest
SNAKEMAKE = $(IN_VENV) python -m snakemake --cores $(CORES)

.PHONY: figures verify html test test-slow test-slurm test-install benchmark lint venv help

figures: venv ## Every table and figure, and the report
	$(SNAKEMAKE)

verify: venv ## Check that the stored results reproduce
	$(SNAKEMAKE) verify

html: venv ## The report as one page, build/report.html
	$(SNAKEMAKE) html

test: venv ## The default tests
	$(PYTEST) -n 2 --dist loadfile

test-slow: venv ## Long statistical and interruption checks
	$(PYTEST) -n 2 --dist loadfile -m slow

test-slurm: venv ## The miniature config on a one-node Slurm
	$(PYTEST) -m slurm

test-install: venv ## Build the wheel, and use it from empty environments
	$(PYTEST) -m install

benchmark: venv ## Time the decoders and the parts of a frame
	$(IN_VENV) python benchmarks/run.py

lint: venv ## Style and types
	$(IN_VENV) python -m ruff check .
	$(IN_VENV) python -m ruff format --check .
	$(IN_VENV) python -m mypy

venv: ## Only build .venv
	@PYTHON="$(PYTHON)" sh envs/install.sh

help: ## This list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-14s%s\n", $$1, $$2 }' Makefile
