PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PLAIN := --workflow-profile none
SITE := NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
unexport SNAKEMAKE_PROFILE

.PHONY: all install full publish test kernels lint verify bench docs lock

all: .venv/.run
	@$(BIN)/forebear reproduce --scale quick --cores $(CORES)

install: .venv/.run

full: .venv/.run
	@$(BIN)/forebear reproduce --scale full --cores $(CORES)

publish: full
	$(BIN)/snakemake publish --cores $(CORES) --config scale=full --quiet rules

test: .venv/.dev
	$(MAKE) --no-print-directory -j 2 lint kernels
	$(BIN)/pytest -q -n 2 --dist loadfile --durations 20

kernels: .venv/.dev
	$(BIN)/forebear compile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint $(PLAIN) --config cases=ylinked-growth out=.snakemake/lint
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(SITE)

verify: .venv/.dev
	$(BIN)/pytest -v -m verify -n 2 --dist worksteal --durations 30 $(ONLY)

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ONLY)

docs: .venv/.dev
	$(BIN)/python -m forebear.study.reference config/study.schema.json docs/study-reference.md
	$(BIN)/python -m forebear.starting.from_template config/examples
	$(SITE)

PIN := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
lock: $(BIN)/uv
	$(PIN) --all-extras -o envs/constraints.txt
	sed -i.old '/^      - /d' envs/jobs.yaml && rm envs/jobs.yaml.old
	$(PIN) -c envs/constraints.txt | sed 's/^/      - /' >> envs/jobs.yaml

$(BIN)/uv:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "forebear needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c envs/constraints.txt -e
.venv/.run: pyproject.toml envs/constraints.txt | $(BIN)/uv
	$(INSTALL) .
	@touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml envs/constraints.txt | $(BIN)/uv
	$(INSTALL) '.[$*]'
	@touch $@
