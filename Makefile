PYTHON ?= python3
BIN := .venv/bin

RTL := $(shell find rtl boards formal -name '*.sv' -not -path '*/generated/*')
FORMAT_RTL := $(BIN)/verible-verilog-format --column_limit=120 --failsafe_success=false --inplace
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile
# These build no RTL, and few kernels.
QUICK_TESTS := codes counts frames report toolchain/test_cache.py store/test_damage.py store/test_merge.py \
	campaign/test_schedule.py campaign/test_progress.py cli/test_code.py cli/test_frame_files.py \
	cli/test_captured_llrs.py decoders/test_settings.py decoders/test_qc_reference.py decoders/test_nb_nodes.py \
	floor/test_evidence.py floor/test_search.py links/test_bitstream.py links/test_uart_protocol.py \
	rig/test_fault_catalogue.py test_api.py

.PHONY: env bytecode run quick test lint lint-rtl format regress registers clean

env: .venv/.runs

.venv/.runs: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 10))' || \
		{ echo "ldpc-rig needs Python 3.10 or later; try: make PYTHON=python3.12 $(MAKECMDGOALS)"; exit 1; }
	@test -x $(BIN)/pip || $(PYTHON) -m venv --clear .venv
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.tests: .venv/.runs
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@

# The tests start thousands of processes. Where PYTHONDONTWRITEBYTECODE is set, each would compile the package anew.
bytecode: .venv/.tests
	@$(BIN)/python -m compileall -q host/ldpc_rig

run: env
	@mkdir -p build
	$(BIN)/ldpc-rig run --code dv3-1296 --decoder pgdbf --bsc 0.015:0.04:0.005 --on verilator \
		--errors 100 --frames 5e6 --time 60 --out build/pgdbf.png

quick: lint bytecode
	$(PYTEST) --quiet $(addprefix host/tests/,$(QUICK_TESTS))

test: lint bytecode lint-rtl
	$(PYTEST)

lint: .venv/.tests
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(FORMAT_RTL) --verify $(RTL)

lint-rtl: .venv/.tests
	$(BIN)/python -m scripts.checks.lint_rtl

format: .venv/.tests
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(FORMAT_RTL) $(RTL)

regress: bytecode
	$(BIN)/pytest -m regress
	$(BIN)/python -m scripts.checks.plant_faults
	$(BIN)/python -m scripts.benchmarks.link_load
	$(BIN)/python -m scripts.checks.predict_floors
	$(BIN)/python -m scripts.checks.find_thresholds
	$(BIN)/python -m scripts.papers.reproduce_flip
	$(BIN)/python -m scripts.papers.reproduce_qc
	$(BIN)/python -m scripts.papers.reproduce_nb

registers: .venv/.tests
	$(BIN)/python scripts/generate_registers.py

clean:
	rm -rf .venv build dist
