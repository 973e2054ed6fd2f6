"""The libraries that Wearout runs on, with their versions and licences."""

import re
from dataclasses import dataclass
from importlib import metadata

import msgspec

import resources

SHIPPED = resources.ROOT / "licences.json"
"""Written by a build, where no package metadata remains."""


@dataclass(frozen=True)
class Library:
    name: str
    version: str
    licence: str
    text: str


def libraries() -> list[Library]:
    if SHIPPED.is_file():
        return msgspec.json.decode(SHIPPED.read_bytes(), type=list[Library])
    found: dict[str, Library] = {}
    waiting = _needs("wearout")
    while waiting:
        try:
            package = metadata.distribution(waiting.pop())
        except metadata.PackageNotFoundError:
            continue  # needed on another platform only
        if package.name not in found:
            found[package.name] = described(package)
            waiting += _needs(package.name)
    return sorted(found.values(), key=lambda library: library.name.lower())


def _needs(name: str) -> list[str]:
    lines = metadata.requires(name) or []
    return [re.split(r"[^\w.-]", line)[0] for line in lines if "extra" not in line]


def described(package: metadata.Distribution) -> Library:
    about = package.metadata
    classed = [
        c.split(" :: ")[-1] for c in about.get_all("Classifier", []) if c.startswith("License")
    ]
    stated = [*about.get_all("License-Expression", []), *about.get_all("License", [])]
    short = [text for text in stated if len(text) < 120]
    files = [
        file
        for file in package.files or []
        if ".dist-info" in file.parts[0] and re.search("licen[cs]e|copying|notice", str(file), re.I)
    ]
    texts = [bytes(file.read_binary()).decode("utf-8", "replace") for file in files]
    licence = (short or classed or ["See its text"])[0]
    return Library(package.name, package.version, licence, "\n\n".join(texts or stated))
