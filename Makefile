# Every target makes the environment that it needs. To test on another Blender:
#   make test BPY=4.2 VENV=.venv-4.2
BPY ?= 4.5
VENV ?= .venv
PY = $(VENV)/bin/python
ZIP = dist/split_tweak.zip
EXTENSION_TOOL = $(PY) scripts/extension_tool.py

.PHONY: demo test test-core test-gui lint zip validate bench clean

demo: zip
	$(PY) scripts/run_installed.py $(ZIP) demo demo

test: $(VENV)/has-blender $(VENV)/has-test
	$(PY) -m pytest

test-core: $(VENV)/has-test
	$(PY) -m pytest tests/core

# In the interface of a real executable, under Xvfb:  make test-gui BLENDER=/path/to/blender
test-gui: zip
	sh scripts/in_interface.sh tests/gui/walkthrough.py $(ZIP) build/screenshots

lint: $(VENV)/has-lint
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
bench: $(VENV)/has-blender $(VENV)/has-test
	$(PY) benchmarks/run.py $(ONLY) $(if $(PAIRS),--pairs "$(PAIRS)")

clean:
	rm -rf build dist demo *.egg-info .venv .venv-*

$(PY):
	sh scripts/make_environment.sh $(VENV) $(BPY)

$(VENV)/has-blender: | $(PY)
	$(PY) -m pip install --quiet "bpy==$(BPY).*" --editable .
	$(PY) scripts/check_bpy.py
	touch $@

$(VENV)/has-%: pyproject.toml | $(PY)
	$(PY) -m pip install --quiet --editable ".[$*]"
	touch $@
