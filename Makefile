PYTHON ?= python3
VENV ?= .venv
CORE ?= build/core
MATLAB ?= mat-io>=1.0.2,<2
WERROR ?= OFF
FUZZ_SECONDS ?= 600
export PATH := $(abspath $(VENV))/bin:$(PATH)
# Without bytecode, every process that a test or a benchmark starts would compile jostle again.
unexport PYTHONDONTWRITEBYTECODE

CPP := $(shell find cpp -name '*.?pp')
PIP := $(VENV)/bin/python -m pip install --quiet --disable-pip-version-check $(PINS)
BUILD := $(PIP) --no-build-isolation -Ccmake.define.JOSTLE_WERROR=$(WERROR)

.PHONY: demo test test-clang test-lowest test-installs lint stubs benchmark sanitize fuzz clean

demo: $(VENV)/with-demo
	$(VENV)/bin/jostle demo

test: $(VENV)/with-test
	$(VENV)/bin/pytest --numprocesses auto --maxprocesses 8 --dist worksteal

# Each of the next three has an environment of its own in build/.
test-clang:
	CXX=clang++ $(MAKE) test VENV=build/clang CORE=build/clang/core WERROR=ON

test-lowest:
	mkdir -p build && $(PYTHON) tools/lowest.py > build/lowest.txt
	$(MAKE) test VENV=build/lowest CORE=build/lowest/core MATLAB= PINS="-c build/lowest.txt"
	build/lowest/bin/pip install --quiet --upgrade --target build/lowest/matlab mat-io==1.0.2
	PYTHONPATH=$(abspath build/lowest/matlab) build/lowest/bin/pytest tests/readers -k "matlab or limits"

test-installs:
	PYTHON=$(PYTHON) tools/installs.sh build/installs

lint: $(VENV)/with-lint
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy
	$(VENV)/bin/clang-format --dry-run --Werror $(CPP) tests/*/*.cpp

stubs: $(VENV)/with-test
	$(VENV)/bin/python tools/stubs.py

benchmark: $(VENV)/with-benchmark
	$(VENV)/bin/python -m benchmarks $(ARGS)

# Python itself is not instrumented, so the runtimes are preloaded and its own leaks ignored.
sanitize: $(VENV)/with-test
	$(BUILD) --no-deps --upgrade --target build/sanitized -Cbuild-dir=build/sanitize \
	  -Ccmake.define.JOSTLE_SANITIZE=ON -Cinstall.strip=false .
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	  ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	  $(VENV)/bin/python tests/sanitized.py build/sanitized tests/signal tests/methods tests/readers \
	  tests/live tests/engine/test_disturbances.py tests/journeys/test_kernels.py \
	  $(wildcard tests/storage/test_archive_*.py tests/storage/test_*compact*.py)

FFTW = $$(python -c "from jostle.engine import _fftw_libraries as f; print(next(f('$(1)')))")

fuzz: $(VENV)/with-test
	$(VENV)/bin/cmake -S . -B build/fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++ -DJOSTLE_FUZZ=ON
	$(VENV)/bin/cmake --build build/fuzz
	mkdir -p build/fuzz/corpus build/fuzz/logs build/fuzz/archives build/fuzz/trips
	cd build/fuzz && ./fuzz_parsers -max_total_time=$(FUZZ_SECONDS) -timeout=5 \
	  -dict=../../tests/fuzz/words.dict corpus
	cd build/fuzz && ./fuzz_devices -max_total_time=$(FUZZ_SECONDS) -timeout=5 logs
	cd build/fuzz && ./fuzz_archives -max_total_time=$(FUZZ_SECONDS) -timeout=5 -max_len=20000 archives
	cd build/fuzz && JOSTLE_FFTW=$(call FFTW,) JOSTLE_FFTWF=$(call FFTW,f) ./fuzz_pipeline \
	  -max_total_time=$(FUZZ_SECONDS) -timeout=5 -max_len=20000 -len_control=0 trips

clean:
	rm -rf $(VENV) build jostle-demo

$(VENV)/tools:
	$(PYTHON) -m venv $(VENV)
	$(PIP) --upgrade pip scikit-build-core pybind11 cmake ninja
	touch $@

# An editable install with one of the extras; the demo needs none. mat-io has no wheel for Linux on
# aarch64, so it goes first, while pip may still fetch what it needs to build it.
$(VENV)/with-%: $(VENV)/tools pyproject.toml CMakeLists.txt $(CPP)
	$(if $(and $(filter test,$*),$(MATLAB)),$(PIP) "$(MATLAB)")
	$(BUILD) -Cbuild-dir=$(CORE) --editable ".$(filter-out [demo],[$*])"
	touch $@
