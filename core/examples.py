"""The built-in examples, by key."""

from core.areas import AS_SHOWN, Example

__all__ = ["EXAMPLES", "Example"]

EXAMPLES = {example.key: example for area in AS_SHOWN for example in area.examples}
