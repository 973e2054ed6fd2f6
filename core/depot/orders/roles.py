"""The roles of the columns of work orders, of an asset list and of a parts list."""

from core.depot.orders.kinds import holds_kinds
from core.tables.roles import concepts
from core.tables.roles import maintenance as named
from core.tables.roles.questions import UNUSED
from core.tables.roles.schema import Role, Schema

ORDERS = Schema(
    "depot.orders",
    "Work orders",
    (
        Role("date", "Date", "date", (named.event_date,), required=True),
        Role("group", "Group", "name", (named.ASSET_GROUP,)),
        Role("part", "Part", "name", named.PART_CONCEPTS),
        Role("asset", "Asset", "name", named.ASSET_CONCEPTS),
        Role("kind", "Kind of work", "text", (holds_kinds, named.kind_of_work)),
        Role("text", "Description", "text", (named.DESCRIPTION, named.REMARKS)),
        Role("position", "Position", "name", (named.POSITION,)),
        Role("quantity", "Quantity", "number", (concepts.COUNT, named.QUANTITY_USED)),
        Role("meter", "Meter", "number", (named.METER,)),
        Role("downtime", "Downtime", "number", (concepts.DOWNTIME, named.TIME_DOWN)),
        Role("cost", "Cost", "number", (named.money_spent,), many=True),
        UNUSED,
    ),
)

ASSETS = Schema(
    "depot.assets",
    "Asset list",
    (
        Role(
            "asset",
            "Asset",
            "name",
            (*named.ASSET_CONCEPTS, concepts.SERIAL),
            required=True,
            fallback=True,
        ),
        Role("in_service", "In service", "date", (concepts.IN_SERVICE,)),
        Role("retired", "Retired", "date", (named.RETIRED, concepts.REMOVED)),
        Role("planned", "Planned usage a year", "number", (named.PLANNED_USAGE,)),
        Role("usage", "Usage a year", "number", (concepts.YEARLY_USAGE, named.USAGE)),
        Role("group", "Group", "name", (named.ASSET_GROUP, named.TYPE, concepts.GROUP)),
        UNUSED,
    ),
)

PARTS = Schema(
    "depot.parts",
    "Parts list",
    (
        Role(
            "part",
            "Part",
            "name",
            (*named.PART_CONCEPTS, concepts.NAME),
            required=True,
            fallback=True,
        ),
        Role("price", "Price", "number", (named.PRICE,)),
        Role("lead", "Lead time", "number", (named.LEAD_TIME,), unit="days"),
        Role("on_hand", "On hand", "number", (named.ON_HAND,)),
        Role("on_order", "On order", "number", (named.ON_ORDER,)),
        Role("owed", "Owed", "number", (named.OWED,)),
        Role("criticality", "Criticality", "text", (named.CRITICALITY,)),
        Role("rate", "Demand a year", "number", (named.DEMAND_RATE,), offered=False),
        UNUSED,
    ),
)
