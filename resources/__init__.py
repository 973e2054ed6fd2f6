"""Files shipped with the program."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent
EXAMPLES = ROOT / "examples"
ICONS = ROOT / "icons"
# A build copies docs/ to resources/manual; a checkout reads it in place.
MANUAL = ROOT / "manual" if (ROOT / "manual").is_dir() else ROOT.parent / "docs"

# An example file with no credit is synthetic.
CREDITS = {
    "turbine_wheels.csv": "Real data: Nelson 1982, as in R survival",
    "generator_fans.csv": "Real data: Nelson 1982, as in R survival",
    "insulating_fluid.csv": "Real data: Meeker & Escobar 1998, as in R survival",
    "turbine_damage_rates.csv": "Tinga 2013, Table 1; the damage per hour at setting 4 is assumed",
}
