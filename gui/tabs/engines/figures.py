"""Charts against time: the raw value, each layer's residuals, and the drift."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Flags, Floats, Ints
from core.engines.alarms.watch import Watched, beyond_spike_limit
from core.engines.analysis import EngineAnalysis
from core.formatting import labelled, number
from gui.plots.figure import Axis, Band, Figure, Guide, Layer, Line, Points, Span
from gui.tabs.engines.chart import Chart

TRAINING_KEY = "training"
LAYER_TITLES = (
    "Residual after layer 1: thermodynamics",
    "Residual after layer 2: fleet-wide variables",
    "Residual after layer 3: each engine's own terms",
)
STUDENTIZED = "Residual (sigmas)"
# More markers than these make panning drag; a thinned line keeps every spike and does not.
_MOST_MARKERS = 12_000
_MOST_OWN_MARKERS = 1500
_MOST_SEPARATE_LINES = 30_000
_STRIPS = 500
_MOST_RUG_MARKS = 250


def picked_engine(analysis: EngineAnalysis, name: str | None, first: Watched | None = None) -> int:
    """The engine of that name, or else the `first` on the watch list."""
    engines = analysis.log.engines
    return engines.index(name) if name in engines else (first or analysis.watch.engines[0]).engine


def layer_spikes(analysis: EngineAnalysis, layer: int) -> Flags:
    """The last layer's are those of the watch list, and the others' pass Bonferroni limits."""
    if layer < 2:
        return analysis.scores.layers[layer].spikes
    return beyond_spike_limit(analysis.scores, analysis.watch)


def extent(values: Floats, *more: float) -> tuple[float, float]:
    """Axis limits with a margin, found here so that the window need not scan the rows."""
    known = np.concatenate([values[np.isfinite(values)], more])
    low, high = (float(known.min()), float(known.max())) if len(known) else (-1.0, 1.0)
    margin = 0.07 * (high - low) or 0.5
    return low - margin, high + margin


def joint_limits(axes: Sequence[Axis]) -> tuple[float, float]:
    ends = [end for axis in axes for end in axis.limits if end is not None]
    return min(ends), max(ends)


@dataclass(frozen=True, eq=False)
class ChartSubject:
    """One engine picked out, alone or over the others. Charts of a subject share its time axis."""

    analysis: EngineAnalysis
    engine: int
    overlay: bool

    @property
    def name(self) -> str:
        log = self.analysis.log
        return (
            str(log.roles.response) if log.roles.engine is None else log.engine_title(self.engine)
        )

    @cached_property
    def own(self) -> Ints:
        part = self.analysis.log.part(self.engine)
        own = np.arange(part.start, part.stop)
        return own[: max(len(self._seen(own)), 1)]

    @cached_property
    def others(self) -> Ints:
        log = self.analysis.log
        if not self.overlay:
            return self.own[:0]
        return self._seen(np.delete(np.arange(len(log)), log.part(self.engine)))

    def _seen(self, at: Ints) -> Ints:
        as_of = self.analysis.alarms.as_of
        return at if as_of is None else at[self.analysis.log.time[at] <= as_of]

    @cached_property
    def strips(self) -> tuple[Ints, Ints, Floats]:
        """The other engines' positions by time, where each strip of them starts, and its time."""
        time = self.analysis.log.time
        at = self.others[np.argsort(time[self.others], kind="stable")]
        edges = np.linspace(time[at[0]], time[at[-1]], _STRIPS + 1)[:-1]
        starts = np.unique(np.searchsorted(time[at], edges))
        ends = np.append(starts[1:], len(at)) - 1
        return at, starts, (time[at[starts]] + time[at[ends]]) / 2

    @cached_property
    def shown(self) -> Ints:
        return np.concatenate([self.own, self.others])

    @cached_property
    def shown_time(self) -> Floats:
        return self.analysis.log.time[self.shown]

    @cached_property
    def time_axis(self) -> Axis:
        log, low, high = self.analysis.log, self.shown_time.min(), self.shown_time.max()
        margin = 0.015 * (high - low) or 0.5
        limits = float(low - margin), float(high + margin)
        return Axis(log.time_title, limits=limits, style="date" if log.dated else "number")

    def chart(self, title: str, axis: Axis, values: Floats, layers: Sequence[Layer]) -> Chart:
        drawn = [*self._training(), *self._restarts(), *layers, *self._outside(axis)]
        figure = Figure(title, self.time_axis, axis, drawn, aspect=0.4)
        return Chart(figure, self.shown, self.shown_time, values[self.shown])

    def rows(self, values: Floats) -> list[Layer]:
        """Every row shown: the other engines in grey, and this one over them."""
        time, own = self.analysis.log.time, self.own
        layers: list[Layer] = []
        if len(self.others) > _MOST_MARKERS:
            layers += self.others_range(values)
        elif len(self.others):
            grey = self.markers(self.others, values)
            layers.append(replace(grey, size=3, colour="faint", name="Other engines"))
        layers.append(Line(time[own], values[own], width=1, name=self.name))
        if len(own) <= _MOST_OWN_MARKERS:
            layers.append(replace(self.markers(own, values), size=3))
        return layers

    def others_range(self, values: Floats) -> list[Layer]:
        """From the lowest to the highest of the other engines' rows, so no spike is hidden."""
        (at, starts, centres), time = self.strips, self.analysis.log.time
        strips = np.split(at, starts[1:])
        # The edges run through the extreme rows themselves, so a spike is drawn at its own time.
        low, high = (
            np.array([strip[np.argmax(np.fmax(sign * values[strip], -np.inf))] for strip in strips])
            for sign in (-1, 1)
        )
        return [
            Band(centres, values[low], values[high], 0.5, colour="faint", name="Others' range"),
            *(Line(time[edge], values[edge], width=1, colour="faint") for edge in (low, high)),
        ]

    def markers(self, at: Ints, values: Floats) -> Points:
        log = self.analysis.log

        def describe(index: int) -> str:
            position = int(at[index])
            return (
                f"{log.engine_title(log.engine_at(position))}, {log.when(position)}: "
                f"{number(values[position])}\nClick to see the row"
            )

        return Points(log.time[at], values[at], describe=describe)

    def marks(self, values: Floats, spikes: Flags) -> list[Layer]:
        """This engine's rows past the spike limits. Another's would be taken for its own."""
        if not len(beyond := self.own[spikes[self.own]]):
            return []
        crosses = replace(self.markers(beyond, values), marker="cross", size=6)
        return [replace(crosses, colour="alarm", name="Past spike limit")]

    def _outside(self, axis: Axis) -> list[Layer]:
        """Along the foot of the chart, where they hide nothing."""
        scores, (low, high) = self.analysis.scores, joint_limits([axis])
        at = self.own[(scores.unjudged if scores.noise else scores.outside)[self.own]]
        x = self.analysis.log.time[at[:: len(at) // _MOST_RUG_MARKS + 1]]
        foot = np.full(len(x), low + 0.025 * (high - low))
        rug = Points(x, foot, "diamond", 4, colour="caution", name="Outside training range")
        return [rug] * bool(len(at))

    def _restarts(self) -> list[Layer]:
        at = np.intersect1d(self.analysis.scores.roles.restarts, self.own)
        times = self.analysis.log.time[at].tolist()
        return [Guide(x=time, dash="dot", colour="good", name="New baseline") for time in times]

    def _training(self) -> list[Layer]:
        training, time = self.analysis.scores.training, self.analysis.log.time
        at = self.own[training[self.own]]
        if not len(at):
            at = self.shown[training[self.shown]]
        if not len(at):
            return []
        ends = float(time[at].min()), float(time[at].max())
        return [Span(*ends, key=TRAINING_KEY, name="Training", colour="good", frames=False)]


def _both_ways(x: Floats, limit: Floats, name: str) -> list[Layer]:
    # A flat stretch needs only its ends, and a long smooth one a sample: dashes are slow to draw.
    moves = np.abs(np.diff(limit)) > 0.1 * limit[1:]
    moves |= np.isnan(limit[1:]) != np.isnan(limit[:-1])
    keep = np.concatenate([[True], moves]) | np.concatenate([moves, [True]])
    keep[:: len(x) // 400 + 1] = True
    keep &= np.isfinite(limit)
    return [
        Line(x[keep], sign * limit[keep], "dash", 1.3, colour="ink", name=name) for sign in (1, -1)
    ]


def drift_chart(subject: ChartSubject) -> Chart:
    log, watch, own, others = (
        subject.analysis.log,
        subject.analysis.watch,
        subject.own,
        subject.others,
    )
    layers: list[Layer] = []
    if len(others) > _MOST_SEPARATE_LINES:
        layers += subject.others_range(watch.drift)
    elif len(others):
        breaks = np.flatnonzero(np.isin(others, log.starts))
        x, y = (np.insert(values[others], breaks, np.nan) for values in (log.time, watch.drift))
        layers.append(Line(x, y, width=1, colour="faint", name="Other engines"))
    layers += _both_ways(log.time[own], watch.limit[own], "Limits")
    width = 2 if len(own) <= _MOST_OWN_MARKERS else 1
    layers.append(Line(log.time[own], watch.drift[own], width=width, name=subject.name))
    if len(alarms := own[watch.drifting[own]]):
        marks = subject.markers(alarms, watch.drift)
        layers.append(replace(marks, marker="triangle", size=4, colour="alarm", name="In alarm"))
    reach = float(np.fmax.reduce(watch.limit[own], initial=0))
    limits = extent(watch.drift[subject.shown], -reach, reach)
    axis = Axis(labelled("Above expected", log.degrees), limits=limits)
    title = f"Drift: smoothed {log.roles.response} against the expected"
    return subject.chart(title, axis, watch.drift, layers)


def studentized_chart(subject: ChartSubject, layer: int, title: str) -> Chart:
    scores, own = subject.analysis.scores, subject.own
    residuals, watch = scores.layers[layer], subject.analysis.watch
    values = residuals.studentized
    limit = np.where(scores.training[own], residuals.training_limit, residuals.monitoring_limit)
    if layer == 2 and scores.noise:
        values, limit = (
            np.where(scores.unjudged, np.nan, values),
            np.full(len(own), watch.spike_limit),
        )
    layers = [
        *subject.rows(values),
        *_both_ways(subject.analysis.log.time[own], limit, "Limits"),
        *subject.marks(values, layer_spikes(subject.analysis, layer)),
    ]
    axis = Axis(STUDENTIZED, limits=extent(values[subject.shown], -limit.max(), limit.max()))
    return subject.chart(title, axis, values, layers)


def spike_chart(subject: ChartSubject) -> Chart:
    return studentized_chart(subject, 2, "Spikes: each reading against the expected")


def residual_chart(subject: ChartSubject, layer: int, title: str, values: Floats) -> Chart:
    """`values` are the layer's residuals in degrees."""
    layers = [
        *subject.rows(values),
        *subject.marks(values, layer_spikes(subject.analysis, layer)),
    ]
    title_of_axis = labelled("Residual", subject.analysis.log.degrees)
    return subject.chart(
        title, Axis(title_of_axis, limits=extent(values[subject.shown])), values, layers
    )


def raw_chart(subject: ChartSubject) -> Chart:
    log = subject.analysis.log
    values = log.as_logged(log.temperature)
    axis = Axis(
        labelled(str(log.roles.response), log.degrees), limits=extent(values[subject.shown])
    )
    layers = [
        *subject.rows(values),
        *subject.marks(values, layer_spikes(subject.analysis, 2)),
    ]
    return subject.chart(f"{log.roles.response} as logged", axis, values, layers)
