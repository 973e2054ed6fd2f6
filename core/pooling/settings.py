"""What is saved of partial pooling. The column of groups is the Likelihood tab's."""

from dataclasses import dataclass

from core.models.settings import Term
from core.project.project import Settings


@dataclass(frozen=True)
class PoolingSettings(Settings):
    """Groups that are not `pooled` are each fitted apart.

    `terms` act on life beside the groups; None takes the Models tab's stress, if there is one.
    `own_shapes` names the groups that do not share the common shape.
    """

    SECTION = "pooling"

    pooled: bool = True
    terms: tuple[Term, ...] | None = None
    own_shapes: tuple[str, ...] = ()
