"""The watch list in words."""

from core.engines.alarms.watch import Watch, Watched
from core.engines.logs.log import EngineLog
from core.formatting import number, quantity


def verdict(log: EngineLog, engine: Watched) -> str:
    """Completes "It ...", without the full stop."""
    if engine.state == "not watched":
        return "has no rows to judge outside training"
    if engine.since is None:
        return "runs as expected"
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


def answer(log: EngineLog, watch: Watch) -> str:
    first = watch.engines[0]
    watched = sum(engine.state != "not watched" for engine in watch.engines)
    if not watched:
        return "No engine can be judged: no row outside training has every reading the model uses."
    if len(watch.engines) == 1:
        return engine_sentence(log, first)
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
