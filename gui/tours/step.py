"""One step of a tour."""

from dataclasses import dataclass

ANSWER, PLOT, TABLE = "the answer", "the first plot", "the first table"


@dataclass(frozen=True)
class TourStep:
    """`target` is one of the three above, or the object name of a control.

    A step with a `move` asks the user to type, choose or tick that. Once they have, it
    points at the answer and says `after`. No step quotes a result: the window gives those.
    """

    tab: str
    view: str
    target: str
    text: str
    move: str = ""
    after: str = ""
