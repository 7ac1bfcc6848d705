# Each target is the job of that name in start.py, which needs no make.
PYTHON ?= python3
VENV ?= $(or $(EKIJO_VENV),.venv)

.PHONY: demo test lint docs benchmark

demo test lint docs benchmark:
	EKIJO_VENV="$(VENV)" $(PYTHON) start.py $@
