"""The one thing that pyproject.toml cannot say: the packages found, and docs/ as the manual."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["core*", "gui*", "resources"]), "resources.manual"],
    package_dir={"resources.manual": "docs"},
)
