"""The names that headings go by, for every kind of table. Roles are declared in terms of these."""

from core.tables.roles.words import (
    Names,
    as_written,
    in_english,
    mentioning,
    plain_name,
    run_together,
    vocabulary,
    with_unit,
)
from core.units import TEMPERATURE_SPELLINGS, USAGE_SPELLINGS

AGE_WORDS = vocabulary(
    "age, ages, time, times, life, lives, lifetime, lifetimes, usage, ttf, tbf, duration, "
    "odometer, distance, runtime, futime"
)
MEASURING = AGE_WORDS | frozenset(USAGE_SPELLINGS)
COUNTING = vocabulary("n, no, num, number, of, count, qty, units, total")
DATING = vocabulary("date, on, of, at")
NUMBERING = vocabulary("no, nr, num, number, id")


def _among_words(names: str) -> Names:
    return Names(names, as_written, within=True)


# Which unit a row is about, and what it belongs to.
_SERIALS = "serial(no|number)?|sn|s n|ser|de s[ée]rie, vin|esn"
SERIAL = Names(_SERIALS, in_english(NUMBERING))
ANY_SERIAL = Names(f"(.* )?serial( .*)?|{_SERIALS}", in_english(NUMBERING))
_EQUIPMENT = (
    "tube|barrel|strand|specimen|tail|asset|tag|engine|vehicle|aircraft|item|equipment|machine|"
    "device|pump|wheel|fan|bearing|motor|gun|registration|hull|chassis"
)
EQUIPMENT = Names(_EQUIPMENT, in_english(NUMBERING))
IDENTIFIER = Names("id|unit", in_english(NUMBERING))
ENGINE = Names(
    "(engine|turbine|unit|asset|machine)(id|no|nr|num|number|serial|sn|name)?", run_together
)
TAIL = Names("tail(no|number)?", run_together)
UNIT_LABEL = _among_words("serial, unit, tail, id")
SHIP = _among_words("ship, vessel, engine")
VEHICLE = _among_words("vehicle")
LANDING_GEAR = _among_words("absorber, aircraft")
NAME = _among_words("name")
SITE = Names("site|base|location|plant|depot|station", in_english(NUMBERING, vocabulary("name")))
GROUP = Names(
    "group|fleet|force|squadron|region|operator|batch|lot|block|supplier",
    in_english(NUMBERING, vocabulary("name")),
)
BLOCK = mentioning("block|batch|lot|spool")
GROUPING = mentioning("site|fleet|group")
VARIANT = _among_words("group, seal, type, design, variant, batch")
COMPONENT = _among_words("component, part, item")
FAILED_ITEM = _among_words("component, item, part, subsystem")

# Ages, and the numbers of units at them.
LOWER = Names(
    "lower|left|from|low|lower bound|lower limit|interval start|last inspected|last inspection|"
    "last sound|last good|last ok|last seen sound",
    in_english(MEASURING),
)
UPPER = Names(
    "upper|right|to|high|upper bound|upper limit|interval end|state end|first failed|"
    "first seen failed|first bad",
    in_english(MEASURING),
)
ENTRY = Names(
    "entry|entered|at entry|truncation|left truncation|truncated|watched from|at start",
    in_english(MEASURING),
)
COUNT = Names(
    "count|counts|quantity|qty|n|freq|frequency|n events|number of units|no of units|n units|"
    "num units|unit count|number in state|number in group|how many|number of items|"
    "number of parts|no of items|no of parts|pieces|pcs|multiplicity"
)
INSPECTED = Names("inspected|tested|examined|checked|sample size", in_english(COUNTING))
FAILURES = Names(
    "failed|failures|failure|fail|fails|cracked|cracks|defective|dead|defects|cracks found|"
    "defects found|failures found|found failed|found cracked|rejected",
    in_english(COUNTING),
)
SURVIVORS = Names(
    "running|survivors|survived|surviving|suspended|suspensions|suspension|censored|"
    "right censored|sound|uncracked|pass|passed|unfailed|ok|not failed|not cracked",
    in_english(COUNTING),
)
IN_SERVICE = Names(
    "in service|installed|install|installation|fitted|commissioned|start|into service|"
    "entered service|service start|put in service",
    in_english(DATING),
)
REMOVED = Names(
    "removed|removal|failed|failure|fail|end|out of service|retired|service end|replaced",
    in_english(DATING),
)
MODE = Names("mode|failure mode|cause|failure cause|cause of failure|mechanism|failure type")
YEARLY_USAGE = Names(
    f"usage rate|annual usage|yearly usage|(({'|'.join(sorted(MEASURING))}) )*(per|a) year"
)


# Words that bear on a life table's reading, though none settles a role without its cells.
def _saying(names: str) -> Names:
    return mentioning(names, in_english())


METER = _saying(
    r"\w*meter|odo|smu|smr|hobbs|tach|counter|reading|km|mileage|\w*zähler\w*|compteur|contador"
)
SINCE = _saying("since|seit|depuis|tsi|csi|tsr|csr|tsf|tslo|on wing")
USAGE_HINT = _saying(
    r"since|seit|depuis|tsi|csi|tsr|csr|tsf|tslo|on wing|odo|smu|smr|hobbs|"
    r"[km]cycles?|kilohours|megacycles"
)
AT_START = _saying(
    r"(install|mount|insert|begin|commission|deliver|purchas|einbau|monta|ini[ct]i)\w*|fit|fitted|"
    "fitting|fitment|start|started|first|from|sold|sale|pose|début|laid|in service|(on|in)$"
)
AT_END = _saying(
    r"(remov|replac|retir|return|scrap|fail|stop|ausbau|d[ée]smont|dépos)\w*|end|ended|final|fin|"
    "(off|out|to)$"
)
NOW = _saying("now|current|latest|today|present")
LAST_SEEN = _saying("last|latest|seen|observed")
RIGHT_TRUNCATION = _saying(r"trunc\w*|rtrunc|observable|cut ?off|tau|reporting (limit|window)")
SHIPPED = Names(
    "sold|sales|shipped|shipments?|delivered|deliveries|produced|production|built|installed|"
    "fielded|issued|cohort size|verkauft|geliefert|vendus|vendidos",
    in_english(COUNTING),
)
RETURNS = Names(
    "(warranty |field )?(returned|returns|claims|claimed)( so far| to date)?|reklamationen|retours",
    in_english(COUNTING),
)
AT_RISK = _saying(
    r"at risk|in force|n risk|risk set|entering|(alive|running|operating) at start|exposed"
)
UNITS = Names(f"({_EQUIPMENT}|part|car|truck|valve|meter|drive|sample)s", in_english(COUNTING))
FAILURE_DATE = Names("failed|failure|fail|breakdown", in_english(DATING))
CLAIM = _saying(r"claim\w*|rma|ticket|incident|defect|fault|fail\w*|repair\w*|complaint|return\w*")
REASON = _saying(r"reason|why|code|disposition|symptom|\w*grund|motif|motivo|raison|reden")
DESCRIPTION = _saying(
    "notes?|comments?|remarks?|name|make|maker|manufacturer|vendor|brand|model|material|colou?r|"
    "owner|customer|country|city|technician|inspector|tester|position|side|size|design|variant|"
    "type|class|sample|shift|crew|team|line|rig|treatment|temp|temperature|weight"
)
UNIT_OF_MEASURE = _saying(r"uom|u m|units? of|(usage|age|life|meter) (units?|type)|einheit|unité")
OTHER_QUANTITY = _saying(
    r"diameter|dia|dn|bore|length|width|height|thickness|depth|size|capacity|bytes|[gt]b|weight|"
    "mass|power|speed|rpm|rating|volume|flow|amps|amperage|hardness|position|slot|zip|postcode|"
    "lat|lon|latitude|longitude|altitude|model|version|grade|flights|sorties|wear|vibration|"
    "level|score"
)
STRENGTH = _saying("strength|breakdown|breaking|burst|fracture|failure")

# The conditions of a life test.
_TEMPERATURES = "|".join(
    ["temperature", "temp", *(s for s in TEMPERATURE_SPELLINGS if s not in "cfkr" and " " not in s)]
)
_STRESSES = (
    "stress|load|pressure|voltage|volts|kv|ratio|sr|strain|force|torque|psi|ksi|mpa|humidity|"
    f"amplitude|{_TEMPERATURES}"
)
TEMPERATURE = mentioning(_TEMPERATURES)
STRESS = mentioning(_STRESSES)
TARGET_STRESS = Names(f"(?=(.* )?target( |$))(.* )?({_STRESSES})( .*)?", with_unit)
STRESS_RATIO = mentioning("ratio|sr")
LOAD_REACHED = mentioning("reached|achieved|attained|ramp|burst")

# An engine's clock and sensors.
LOG_TIME = Names(
    "(time|flight|engine)?(in)?cycles?(no|number)?|flight(no|number)?|csn, "
    "date|time|datetime|timestamp|day, (engine|flight|running|operating|run)?hours|tsn",
    run_together,
)
PHASE = mentioning("phase|mode|condition|regime|rating|setting|segment|shift|power|load|point")
FLIGHT = mentioning("flight|flt")
ENGINE_POSITION = Names("(engine|eng)(position|pos|side)", run_together)
GAS_TEMPERATURE = Names(
    "tgt|egt|itt|t50|tit, (turbine|exhaust)(gas|inlet)?temp(erature)?, tet|tot|tat|t48|t45|t5",
    run_together,
)
AMBIENT_TEMPERATURE = Names(
    "tamb(ient)?|tatm|ambient|(ambient|outside|inlet)(air)?t(emp(erature)?)?, t20|t2|oat|at|t1|t0",
    run_together,
)
OUTLET_PRESSURE = Names(
    "p30|p3|cdp|pout|pressureout, (compressor)?(outlet|discharge|delivery|exit)pressure|ps30|ps3",
    run_together,
)
INLET_PRESSURE = Names(
    "p20|p2|pin|pressurein|(compressor|fan)?inletpressure, "
    "ap|pamb(ient)?|patm|(ambient|atmospheric)pressure|p1|p0",
    run_together,
)

# Fault trees, and lists of failure modes.
LEVEL = _among_words("level, depth, indent")
EVENT = _among_words("event, name, description")
GATE = _among_words("gate, logic, type")
PROBABILITY = _among_words("probability, prob, chance, p")
FAULT = _among_words("failure mode, mode, fault, defect, failure")
EVENT_COUNT = _among_words("count, quantity, qty, failures, events")
COST = _among_words("cost, costs, price")
DOWNTIME = _among_words("downtime, down time, outage")
SEVERITY = _among_words("severity, sev, ^s$")
OCCURRENCE = _among_words("occurrence, occ, ^o$")
DETECTION = _among_words("detection, detectability, det, ^d$")
RISK_PRIORITY = _among_words("rpn, risk priority number")

# Usage, and what makes it severe.
ANY_USAGE = Names(
    "(?!(.* )?per( |$))(.* )?(age|hours?|hrs|h|days|weeks|months|years|cycles|starts|landings|"
    "flights|sorties|rounds|shots|efc|km|miles|mileage|odometer|distance|wear|damage|usage|"
    "revolutions|operations)( .*)?",
    lambda column: plain_name(f"{column.name} {column.unit}"),
)
HOURS = _among_words("flight hours, hours, hrs, fh")
YEAR = _among_words("year, period")
DISTANCE = _among_words("distance, km, miles, mi, mileage")
LANDINGS = _among_words("landings, cycles, count")
EVENTS = _among_words("strokes, events, starts, stops, operations, passes, revolutions, revs")
NORMAL_LOAD = _among_words("normal load, load, force")
STARTS = _among_words("cycles, starts")
MASS = _among_words("mass, weight")
SLIDING = _among_words("sliding, distance, travel")
POWER_SETTING = _among_words("setting, rating, zone")
SPEED = _among_words("speed, rpm")
OUTSIDE = _among_words("outside, outer, t ?out, hot")
INSIDE = _among_words("inside, inner, t ?in, cold")
MATERIAL_STRESS = _among_words("stress, sigma")
LARSON_MILLER = _among_words("larson miller, lmp, parameter, p")
ABSOLUTE = _among_words("absolute")
SURFACE = _among_words("surface, ground")
ROUGHNESS = _among_words("roughness, relief, slope")
FACTOR = _among_words("factor, severity")
PROFILE = _among_words("profile, mission")
SHARE = _among_words("share, percent, percentage, %")

# Series: measured wear, and load histories.
MEASURED_PART = Names(
    "pad|part|sample|component|coupon|liner|disc|disk|tyre|tire|seal|blade|laser|resistor|cell",
    in_english(NUMBERING),
)
CHANNEL = Names("gauge|gage|channel|sensor|record|run", in_english(NUMBERING))
USAGE = mentioning(
    "|".join([*sorted(MEASURING - {"h", "life", "lives"}), "megacycles|cycle|hobbs|meter"]),
    in_english(),
)
SIZE = mentioning(
    "size|diameter|dia|bore|thickness|length|depth|width|height|wear|worn|crack|drift|increase|"
    "decrease|loss|change|clearance|gap|play|tread|capacity|resistance|degradation|durchmesser|"
    "dicke|verschleiss",
    in_english(),
)
MEASUREMENT = mentioning("measurement|measured|reading|value")
CLOCK = mentioning("time|t|timestamp|seconds|secs|hours|date|sample|index|step", in_english())
VARYING_LOAD = mentioning(
    "stress|strain|microstrain|load|force|torque|moment|pressure|gauge|gage|acceleration|mpa|ksi|kn"
)
