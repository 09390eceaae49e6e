"""The repository's root is the package, which setuptools cannot discover from pyproject.toml."""

from setuptools import find_packages, setup

found = find_packages(include=["core*", "addon*"])
setup(packages=["split_tweak", *(f"split_tweak.{name}" for name in found)])
