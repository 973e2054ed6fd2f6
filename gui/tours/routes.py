"""Each example's tour, by the example's key."""

from collections.abc import Sequence
from functools import partial

from gui.tours.step import ANSWER, PLOT, TABLE, TourStep

_spares = partial(TourStep, "Fleet", "Spares and risks")
_contours = partial(TourStep, "Likelihood", "Contours")
_probability = partial(TourStep, "Likelihood", "Probability plot")
_calculator = partial(TourStep, "Likelihood", "Calculator")
_compare = partial(TourStep, "Models", "Compare")
_service = partial(TourStep, "Models", "Service")
_buy = partial(TourStep, "Depot", "What to buy")
_measured = partial(TourStep, "Damage", "Measured wear")
_history = partial(TourStep, "Damage", "Load history")
_wear = partial(TourStep, "Damage", "Sliding wear")
_power = partial(TourStep, "Damage", "Power settings")
_terrain = partial(TourStep, "Damage", "Terrain")
_watch = partial(TourStep, "Engines", "Watch list")
_life_left = partial(TourStep, "Engines", "Life left")

_THE_ANSWER = "Every view starts with its answer, computed from the data as you watch."
_CONTOURS = _contours(
    PLOT,
    "Each point here is one possible life, and the rings hold those that fit the records: the "
    "smaller the rings, the more the records tell.",
)
_PROBABILITY = _probability(
    PLOT,
    "The share failed, against age: where the points follow the line, the fitted life suits them.",
)
_RIVALS = _compare(
    TABLE, "Each row is a rival model, scored on how well it fits for the terms that it spends."
)
_LAST = "Add to briefing"

_ROUTES: dict[str, Sequence[TourStep]] = {
    "barrels": (
        _spares(ANSWER, _THE_ANSWER),
        _spares(TABLE, "Every tube in service is ranked by its chance of cracking soon."),
        _spares(PLOT, "This is how likely each number of spares is to be enough."),
        _spares(
            "usage_factor",
            "What if the guns fire twice as much? Type 2 as the usage factor.",
            "2",
            "The spares follow at once: the tubes reach the ages at which they crack sooner.",
        ),
        TourStep("Fleet", "Forecast", PLOT, "The failures to expect ahead, with their range."),
    ),
    "barrels-2020": (
        _contours(ANSWER, _THE_ANSWER),
        _CONTOURS,
        _contours("failures", "A crack forms before an inspection finds it, and this says so."),
        _contours(
            "rated_life",
            "The dashed curve is the maker's claim. Would a humbler one hold? Type 2500.",
            "2500",
            "The dashed curve now runs through the rings: the records cannot refute that claim.",
        ),
    ),
    "wheels": (
        _probability(ANSWER, _THE_ANSWER),
        _probability("failures", "No wheel's age at cracking is known: only when it was found."),
        _PROBABILITY,
        _calculator(
            "share_failed",
            "For a critical part, one in ten cracked is too many. Type 1 as the share failed.",
            "1",
            "This is the age by which one wheel in a hundred has cracked, with its bounds.",
        ),
    ),
    "fans": (
        _contours(ANSWER, _THE_ANSWER),
        _contours(
            PLOT,
            "The rings hold the lives that fit the records. They take in a shape of 1, which is "
            "failure at random.",
        ),
        _PROBABILITY,
        _probability(
            "family",
            "Try a life with no wear-out at all. Choose “Exponential” as the family.",
            "Exponential",
            "The line fits about as well, so these records give no reason to replace fans by age.",
        ),
    ),
    "strands": (
        _compare(ANSWER, _THE_ANSWER),
        _RIVALS,
        TourStep("Models", "Blocks", PLOT, "One batch unlike the rest would bend every estimate."),
        _service(
            "service_stress",
            "What does a higher load cost? Type 0.7 as the load in service.",
            "0.7",
            "A little more load costs much reliability. Go by the bound, not the estimate.",
        ),
    ),
    "fluid": (
        _compare(ANSWER, _THE_ANSWER),
        _RIVALS,
        _service(PLOT, "The fitted law carries the tests down to the voltage in service."),
        _service(
            "service_stress",
            "What would derating buy? Type 15 as the voltage in service.",
            "15",
            "Life is far longer, but this is further still from any voltage that was tested.",
        ),
    ),
    "depot": (
        _buy(ANSWER, _THE_ANSWER),
        _buy(PLOT, "Each further sum spent cuts the shortages by less than the last."),
        _buy(TABLE, "This is the order: how many of each part to hold, and to buy."),
        _buy(
            "budget",
            "The budget has been halved. Type 50000.",
            "50000",
            "The whole order is chosen again, for the fewest parts short on that money.",
        ),
        TourStep("Depot", "What hurts", PLOT, "The parts that take the most from the depot."),
    ),
    "bores": (
        _measured(ANSWER, _THE_ANSWER),
        _measured(PLOT, "Each bore's readings make a path, which is carried on to the limit."),
        _measured(TABLE, "Every bore's life left, with its range."),
        _measured(
            "limit",
            "What if the limit were tighter? Type 156.8.",
            "156.8",
            "Every path meets the limit sooner, and nothing had to fail to show it.",
        ),
    ),
    "booms": (
        _history(ANSWER, _THE_ANSWER),
        _history(PLOT, "This record of stress is counted into cycles, and each uses up some life."),
        _history("stress_range", "The part's S-N curve says how much life a cycle uses."),
        _history(
            "factor",
            "What if the loads are 5 % higher? Type 1.05.",
            "1.05",
            "The damage rises by far more than 5 %: it goes as a power of the stress.",
        ),
    ),
    "absorbers": (
        _wear(ANSWER, _THE_ANSWER),
        _wear(PLOT, "In flight hours, the failures are scattered widely."),
        TourStep("Damage", "Best clock", PLOT, "On the best clock, they fall close together."),
        _wear(
            "count_early",
            "Two seals failed far too soon, perhaps of another cause. To count them as wear all "
            "the same, tick “Early failures lower the threshold”.",
            "Early failures lower the threshold",
            "The threshold falls: find out why those two failed before you choose between them.",
        ),
    ),
    "frigates": (
        _power(ANSWER, _THE_ANSWER),
        _power(PLOT, "Each ship's damage a year, against what the maker assumed."),
        _power(
            "move_hours",
            "What would running more gently buy? Type 20 as the hours moved.",
            "20",
            "Those hours now count at the gentler setting, and the damage falls.",
        ),
    ),
    "terrain": (
        _terrain(ANSWER, _THE_ANSWER),
        _terrain(PLOT, "Each kind of ground counts for its distance, times its severity."),
        _terrain(
            "interval",
            "Say that pads last 2,000 km on the reference ground. Type 2000 as the interval.",
            "2000",
            "That interval is now turned into one for this ground.",
        ),
    ),
    "engines": (
        _watch(ANSWER, _THE_ANSWER),
        _watch(PLOT, "How much hotter each engine runs than it should: past the limit is a drift."),
        _watch(TABLE, "The most urgent engine is first. Click a row to pick it out in the plots."),
        _life_left(
            "margin",
            "How hot may an engine run before it must come off? Type 15 as the margin.",
            "15",
            "The drift meets a smaller margin sooner, which leaves less time to plan the removal.",
        ),
    ),
    "engine-life": (
        _life_left(ANSWER, _THE_ANSWER),
        _life_left(PLOT, "Each engine's life left and its range, learnt from those that failed."),
        _life_left(
            "horizon",
            "How far ahead must you plan? Type 100 to look that far.",
            "100",
            "These are the removals to plan for in that time.",
        ),
    ),
}


def tour_of(key: str) -> list[TourStep]:
    """Every tour ends on the way to put a view before others."""
    steps = _ROUTES[key]
    words = "This button makes a slide of any view. To try your own data, drop its file here."
    return [*steps, TourStep(steps[-1].tab, steps[-1].view, _LAST, words)]
