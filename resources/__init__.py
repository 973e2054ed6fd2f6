"""Files shipped with the program."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent
EXAMPLES = ROOT / "examples"
ICONS = ROOT / "icons"
# A build copies docs/ to resources/manual; a checkout reads it in place.
MANUAL = ROOT / "manual" if (ROOT / "manual").is_dir() else ROOT.parent / "docs"
