"""The watch list in words."""

from core.engines.alarms.watch import MOSTLY_OUTSIDE, Watch, Watched
from core.engines.logs.log import EngineLog
from core.formatting import number, percent, quantity
from core.wording import listed


def verdict(log: EngineLog, engine: Watched) -> str:
    """Completes "It ...", without the full stop."""
    if engine.state == "not watched":
        if engine.restart is not None:
            return f"is setting its new baseline, from {log.when(engine.restart)}"
        return "has no rows to judge outside training"
    if engine.since is None:
        return (
            "ran as expected, but its latest rows cannot be judged"
            if engine.lapsed
            else "runs as expected"
        )
    size = f"{quantity(abs(engine.size), log.degrees, 2)} {engine.direction}"
    when = log.when(engine.since)
    if engine.state == "drift":
        return f"is running {size}, in alarm since {when}"
    if engine.state == "spike":
        return f"spiked {size} {'on' if log.dated else 'at'} {when}"
    return f"drifted as much as {size} from {when}, and has since come back"


def engine_sentence(log: EngineLog, engine: Watched) -> str:
    new = ", which is new to the model," if engine.new else ""
    return f"{log.engine_title(engine.engine)}{new} {verdict(log, engine)}."


def alarm_count(watch: Watch) -> str:
    names = [engine.name for engine in watch.engines if engine.alarmed]
    return f"Alarmed, worst first: {listed(names)}." if names else "No engine is in alarm."


def answer(log: EngineLog, watch: Watch, as_of: float | None = None) -> str:
    text, unjudged = _ranking(log, watch), watch.share_unjudged
    lapsed = [e.name for e in watch.engines if e.lapsed and e.state != "not watched"]
    if watch.rows.any() and unjudged > MOSTLY_OUTSIDE:
        text += f" But {percent(round(unjudged, 2))} of the rows could not be judged."
    elif lapsed and len(watch.engines) > 1:
        text += f" The latest rows of {listed(lapsed, 3)} could not be judged."
    return text if as_of is None else f"As of {log.named_time(as_of)}: {text[0].lower()}{text[1:]}"


def _ranking(log: EngineLog, watch: Watch) -> str:
    first = watch.engines[0]
    watched = sum(engine.state != "not watched" for engine in watch.engines)
    if len(watch.engines) == 1 and (watched or first.restart is not None):
        return engine_sentence(log, first)
    if not watched:
        return (
            "No engine can be judged: no row after training has every reading that the model "
            "uses, within the range it was trained on."
        )
    if not first.alarmed:
        whole = watched == len(watch.engines)
        among = "" if whole else f" among the {number(watched)} that can be judged"
        scope = f"all {number(watched)} run as expected" if whole else "each runs as expected"
        return f"No engine is in alarm{among}: {scope}."
    title, new = log.engine_title(first.engine), " (new to the model)" if first.new else ""
    others = [engine.name for engine in watch.engines[1:] if engine.alarmed]
    rest = f"Also alarmed: {', '.join(others)}" if others else "No other engine is in alarm"
    if len(others) > 2:
        rest = f"Another {number(len(others))} alarmed too"
    return f"Look at {title[0].lower()}{title[1:]}{new} first: it {verdict(log, first)}. {rest}."
