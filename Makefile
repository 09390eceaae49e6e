# Every target makes the environment that it needs. To test on another Blender:
#   make test BPY=4.2 VENV=.venv-4.2
BPY ?= 4.5
VENV ?= .venv
NUMPY ?= numpy
TESTS ?= tests
PY = $(VENV)/bin/python
ZIP = dist/split_tweak.zip
EXTENSION_TOOL = $(PY) scripts/extension_tool.py

.PHONY: demo test test-core test-all test-numpy test-windows test-gui lint zip validate bench assets pictures clean

demo: zip
	$(PY) scripts/run_installed.py $(ZIP) demo demo

test: $(VENV)/has-blender $(VENV)/has-test
	$(PY) -m pytest $(TESTS)

test-core: $(VENV)/has-test
	$(PY) -m pytest tests/core

# Every supported Blender, and the core alone on the oldest and the newest NumPy.
test-all: test test-numpy
	$(MAKE) test BPY=4.2 VENV=.venv-4.2
	$(MAKE) test BPY=5 VENV=.venv-5

test-numpy:
	$(MAKE) test-core VENV=.venv-numpy-oldest NUMPY="numpy==1.24.*"
	$(MAKE) test-core VENV=.venv-numpy-newest BPY=5

# On a Windows Python that has bpy, pytest, SciPy and Shapely:  make test-windows WINDOWS_PYTHON=...
test-windows:
	$(if $(WINDOWS_PYTHON),,$(error Name the interpreter: make test-windows WINDOWS_PYTHON=/path/to/python))
	bash scripts/on_windows.sh "$(WINDOWS_PYTHON)" -m pytest -rs -p no:cacheprovider $(TESTS)

# In the interface of a real executable, under Xvfb:  make test-gui BLENDER=/path/to/blender
test-gui: zip
	sh scripts/in_interface.sh tests/gui/walkthrough.py $(ZIP) build/screenshots

# With the NumPy that Blender ships, whose stubs the types are written for.
lint: $(VENV)/has-blender $(VENV)/has-lint
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	mkdir -p $(VENV)/source && ln -sfn "$(CURDIR)" $(VENV)/source/split_tweak
	cd $(VENV)/source && ../bin/python -m mypy --config-file "$(CURDIR)/pyproject.toml" \
		-p split_tweak.core -p split_tweak.addon

zip: $(VENV)/has-blender
	mkdir -p dist
	$(EXTENSION_TOOL) build --source-dir . --output-filepath $(ZIP)

validate: zip
	$(EXTENSION_TOOL) validate $(ZIP)

# One benchmark, or a folder of mesh pairs:  make bench ONLY=distance PAIRS=folder
bench: $(VENV)/has-blender $(VENV)/has-test $(VENV)/has-bench
	$(PY) benchmarks/run.py $(ONLY) $(if $(PAIRS),--pairs "$(PAIRS)")

# Saves what addon/nodes builds, with the oldest Blender, which cannot open a later one's files.
assets:
	$(MAKE) .venv-4.2/has-blender BPY=4.2 VENV=.venv-4.2
	.venv-4.2/bin/python scripts/save_assets.py

# Remakes docs/images. Needs BLENDER, as test-gui does.
pictures: test-gui $(VENV)/has-pictures
	for example in examples/*.py; do $(PY) $$example -- build/examples || exit; done
	$(PY) scripts/gather_pictures.py build/screenshots build/examples

clean:
	rm -rf build dist demo *.egg-info .venv .venv-*

$(PY):
	sh scripts/make_environment.sh $(VENV) $(BPY)

$(VENV)/has-blender: | $(PY)
	$(PY) -m pip install --quiet "bpy==$(BPY).*" --editable .
	$(PY) scripts/check_bpy.py
	touch $@

$(VENV)/has-%: pyproject.toml | $(PY)
	$(PY) -m pip install --quiet --editable ".[$*]" "$(NUMPY)" $(if $(wildcard $(VENV)/has-blender),"bpy==$(BPY).*")
	touch $@
