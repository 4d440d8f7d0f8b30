# Every target sets up what it needs, in .venv and ~/.cache/v4lkit. See docs/development.md.

PYTHON ?= python3
VENV ?= .venv

BIN := $(abspath $(VENV))/bin
# The slow tests compile the same C several times over, which ccache makes cheap.
export PATH := $(BIN):/usr/lib/ccache:$(PATH):/usr/sbin:/sbin
export CCACHE_NOHASHDIR := 1
# Hundreds of processes import the same modules.
unexport PYTHONDONTWRITEBYTECODE
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := timeout 2400 $(BIN)/python -m pytest -q -ra --durations=5
EXTRAS := $(shell sed -n '/^\[project.optional-dependencies/,/^\[/s/^\([a-z-]*\) = .*/\1/p' \
	pyproject.toml | paste -sd,)
CORE := $(shell find csrc src/v4lkit/_native -name '*.[ch]' -o -name _build.py)
C_FILES := $(shell find csrc tests benchmarks -name '*.[ch]' 2>/dev/null)
SUITES := test-guest test-slow test-host test-arm-short lint
# The series of the guest's kernel: 6.1 or 6.12.
KERNEL ?= $(V4LKIT_KERNEL)
export V4LKIT_KERNEL := $(KERNEL)
ARM_SHORT := tests/camera/test_odd_driver.py tests/pixels/test_field_faults.py tests/pixels/test_frame.py

.PHONY: help demo test $(SUITES) test-arm guest format pin-api test-model bench fuzz docs dist clean
.DELETE_ON_ERROR:

help:
	@echo 'make demo        capture a picture to demo.png'
	@echo 'make test        all of these, side by side:'
	@echo '  lint           ruff, mypy, clang-format'
	@echo '  test-host      the tests that need no device'
	@echo '  test-guest     the device tests, on real drivers in QEMU; KERNEL=6.12 for that kernel'
	@echo '  test-arm-short a short part of test-arm'
	@echo '  test-slow      sanitizers, other CPUs and compilers, packaging'
	@echo '  docs           the manual and the reference as a site, in build/site'
	@echo 'make test-arm    the tests that need no device, on an emulated aarch64'
	@echo 'make test-model  the example that needs PyTorch and downloads a model'
	@echo 'make bench       run the benchmarks, and write their figures into docs/'
	@echo 'make fuzz        run each fuzz target for FUZZ_SECONDS (300)'
	@echo 'make format      format the Python and C'
	@echo 'make pin-api     accept a change of the public names or signatures'
	@echo 'make dist        build the sdist, and wheels for x86-64 and aarch64'
	@echo 'make clean       remove what was built'

$(VENV)/made:
	@command -v cc >/dev/null || tests/install-packages gcc libc6-dev
	@$(PYTHON) -c 'import ensurepip, os, sysconfig; \
		os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null || \
		tests/install-packages python3-dev python3-venv
	$(PYTHON) -m venv $(VENV)
	$(PIP) 'pip>=25.1'
	@touch $@

$(VENV)/built: $(VENV)/made pyproject.toml setup.py $(CORE)
	$(PIP) --editable .
	@touch $@

$(VENV)/debian: $(VENV)/made tests/apt-packages.txt
	tests/install-packages
	@touch $@

# The extras are those of the v4lkit that is already installed.
$(VENV)/group-%: pyproject.toml | $(VENV)/built
	$(PIP) --group $* 'v4lkit[$(EXTRAS)]'
	@touch $@

# The site and the wheels need no Debian packages, and so no root.
$(addprefix $(VENV)/group-,test model fuzz bench): | $(VENV)/debian

demo: $(VENV)/built
	@camera=$$(python -c 'import v4lkit; print(*[c.path for c in v4lkit.cameras()][:1])') && \
	if [ -z "$$camera" ]; then \
		camera=pattern:; echo 'There is no camera here, so this is the built-in "pattern:".'; \
	fi && \
	echo "v4lkit capture $$camera -o demo.png" && v4lkit capture "$$camera" -o demo.png

# ccache comes first, so that it keeps the first build. The core and the guest's drivers compile while
# apt and pip work. One failing suite does not hide the others' results.
test:
	@command -v ccache >/dev/null || tests/install-packages ccache
	@$(MAKE) --no-print-directory -j3 $(VENV)/group-test guest
	@touch $(VENV)/group-docs  # The test group includes it.
	@$(MAKE) --no-print-directory -j3 --output-sync=target --keep-going $(SUITES) docs

guest: $(VENV)/debian
	@tests/kernel/run true || [ "$$CI" != true ]

$(SUITES) test-arm format pin-api: $(VENV)/group-test

lint:
	ruff check .
	ruff format --check .
	clang-format --dry-run --Werror $(C_FILES)
	nice mypy

format:
	ruff check --fix-only .
	ruff format .
	clang-format -i $(C_FILES)

pin-api:
	python -m tests.api.surface

# The guest's drivers keep real time, so the other suites give way to it.
test-host:
	nice $(PYTEST)

test-slow:
	nice $(PYTEST) -m slow -n 2 --dist loadfile

# Collecting here first leaves the tests compiled, which is slow in the guest.
test-guest:
	@if tests/kernel/run true; then \
		V4LKIT_GUEST=1 $(PYTEST) --collect-only tests/kernel >/dev/null; \
		timeout 2500 tests/kernel/run $(PYTEST) tests/kernel; \
	else \
		echo 'The guest cannot run here, so the device tests did not run.'; [ "$$CI" != true ]; \
	fi

# The tests of the page drive a browser, which is too much for emulation.
test-arm:
	nice tests/arm/run -m pytest -q -ra -n 2 --ignore tests/viewer/test_page.py

test-arm-short:
	@if tests/arm/run -c pass; then \
		nice timeout 2400 tests/arm/run -m pytest -q -ra $(ARM_SHORT); \
	else \
		echo 'The aarch64 Python cannot run here, so its tests did not run.'; [ "$$CI" != true ]; \
	fi

test-model: $(VENV)/group-model
	$(PYTEST) -m model tests/examples

# A script whose name starts with an underscore is a helper of the others.
bench: $(VENV)/group-bench
	@python benchmarks/_publish.py $(or $(ONLY),$(sort $(wildcard benchmarks/[a-z]*.py)))

fuzz: $(VENV)/group-fuzz
	python -m tests.fuzz --seconds $(or $(FUZZ_SECONDS),300) $(ONLY)

docs: $(VENV)/group-docs
	NO_MKDOCS_2_WARNING=1 mkdocs build

dist: $(VENV)/group-dist
	@command -v aarch64-linux-gnu-gcc >/dev/null || \
		tests/install-packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	python tools/build_dist.py

clean:
	rm -rf build dist demo.png src/*.egg-info src/v4lkit/_native/*.so $(VENV)/built
