"""The search for a counterexample, in rounds, with the prover after the first."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from checks.crosscheck.compare import Result
from checks.crosscheck.counterexample import rechecked, simplest
from checks.crosscheck.depth import hidden_digits
from checks.crosscheck.descent import descents
from checks.crosscheck.erratic import why_erratic
from checks.crosscheck.evidence import Evidence
from checks.crosscheck.instances import instances
from checks.crosscheck.probe import Probe, Trial
from checks.crosscheck.switches import unturned
from checks.crosscheck.waves import has_endless_wave
from checks.verdict import Counterexample
from derivations.claim import Claim
from numeric.deadline import Deadline, OutOfTime
from numeric.sampling import Point, Style
from numeric.sampling.moves import Ray

_MOST_DOUBTS = 4
_CHEAP_SECONDS = 0.02
_ONE_BY_ONE = 1000
_MOST_FRUITLESS_DRAWS = 25
# The share of the budget that one point may take.
_PATIENCE = {Style.ORDINARY: 0.4, Style.SPECIAL: 0.1, Style.NEAR: 0.04, Style.BROAD: 0.06, Style.EXTREME: 0.02}


class Search:
    """For a claim whose definitions are written out. `deadline` is the end of the claim's whole budget."""

    def __init__(self, claim: Claim, deadline: Deadline) -> None:
        self.probes = [Probe(instance) for instance in instances(claim)]
        self.evidence = Evidence(claim, self.probes)
        self._deadline, self._budget = deadline, deadline.remaining
        self._seen: set[tuple[int, tuple[object, ...]]] = set()
        self._fruitless = dict.fromkeys(self.probes, 0)
        self._rays_left = {probe: math.ceil(probe.effort.rays / len(self.probes)) for probe in self.probes}
        self._slow: list[Trial] = []

    def first_round(self, deadline: Deadline) -> None:
        for style in Style:
            self._try_all(self._draws(style, first=True), deadline)
        self._slow = [trial for trial in self._slow if trial.style is not Style.EXTREME]

    def special_values(self, deadline: Deadline, *, after_proof: bool = False) -> None:
        """A proof can overlook some, such as two integers being equal, so they are tried where that is cheap."""
        for probe in self.probes:
            size = (probe.effort.grid_after_proof if after_proof else probe.effort.grid) // len(self.probes)
            self._try_all(((probe, point, Style.SPECIAL) for point in probe.sampler.grid(size)), deadline)
            tried = [trial.point for trial in self.evidence.trials if trial.probe is probe]
            points = islice(probe.sampler.moves.unvisited(tried), size // 2)
            self._try_all(((probe, point, Style.BROAD) for point in points), deadline)

    def second_round(self, deadline: Deadline) -> None:
        """All that must be tried before a claim with no proof can be confirmed, however slow."""
        self.special_values(deadline)
        self._try_all(chain(*(self._draws(style, first=False) for style in list(Style)[:2])), deadline)
        if self.evidence.claim.sign == "=" and not self._is_over:
            self._look_deeper(deadline)
        if self._is_inequality:
            # A false equation fails almost everywhere, but a false inequality may fail in a small region alone.
            self._try_all(self._draws(Style.ORDINARY, first=False), deadline)
        self._try_all(self._draws(Style.BROAD, first=False), deadline)
        if self._is_inequality:
            self._descend(deadline)
        elif self.evidence.claim.sign == "=":
            with contextlib.suppress(OutOfTime):
                self._turn_switches(deadline)
        self._aim(deadline)
        self._try_slow_again(deadline)
        self.evidence.searched = bool(deadline.remaining) and not self._slow

    def last_round(self, deadline: Deadline) -> None:
        """The points at which a library is most likely to hang."""
        self._try_all(chain(*(self._draws(style, first=False) for style in (Style.NEAR, Style.EXTREME))), deadline)
        self._go_far(deadline.within(self._budget * 0.6))
        for probe in self.probes:
            if probe.effort.is_closed and why_erratic(probe.instance, probe.domain):
                points = probe.sampler.grid(_ONE_BY_ONE)
                self._try_all(((probe, point, Style.NEAR) for point in points), deadline.within(self._budget / 4))

    @property
    def _is_inequality(self) -> bool:
        return self.evidence.claim.sign in ("<", "<=", ">", ">=")

    @property
    def _is_over(self) -> bool:
        return self.evidence.counterexample is not None or len(self.evidence.doubts) >= _MOST_DOUBTS

    def _draws(self, style: Style, *, first: bool) -> Iterator[tuple[Probe, Point, Style]]:
        """The instances share a claim's points, but each gets at least one ordinary point."""
        for probe in self.probes:
            share = (probe.effort.first if first else probe.effort.second)[style] / len(self.probes)
            count = math.ceil(share) if style is Style.ORDINARY else round(share)
            for _ in range(min(count, 1) if probe.domain.is_single_point else count):
                if self._fruitless[probe] >= _MOST_FRUITLESS_DRAWS:
                    break
                point = probe.sampler.draw(style)
                self._fruitless[probe] = 0 if point is not None else self._fruitless[probe] + 1
                if point is not None:
                    yield probe, point, style

    def _try_all(
        self, candidates: Iterable[tuple[Probe, Point, Style]], deadline: Deadline, patience: float | None = None
    ) -> None:
        if self._is_over:
            return
        for probe, point, style in candidates:
            if not deadline.remaining:
                return
            key = id(probe), tuple(point.values())
            if key in self._seen:
                continue
            self._seen.add(key)
            seconds = self._budget * (patience or _PATIENCE[style])
            limit = self._deadline if probe.domain.is_single_point else deadline.within(seconds)
            trial = probe.trial(point, limit, style)
            if trial.ran_out:
                self._slow.append(trial)
            self._record(trial)
            if self._is_over:
                return

    def _record(self, trial: Trial) -> None:
        self.evidence.trials.append(trial)
        if trial.result is not Result.FAILS:
            return
        if not trial.probe.instance.can_refute:
            self.evidence.doubts.append(
                f"it does not follow by algebra from the assumptions as they stand ({trial.sample()}), "
                "though it may follow from their holding everywhere; give the functions `examples` that satisfy them"
            )
            return
        simple = simplest(trial, self._deadline.within(self._deadline.remaining / 3))
        for failure in [simple] if simple is trial else [simple, trial]:
            found = rechecked(failure, self._deadline.within(self._deadline.remaining * 0.7))
            if isinstance(found, Counterexample):
                self.evidence.counterexample, self.evidence.failure = found, failure
                return
            second = found.comparison.remark or "it finds no difference"
        self.evidence.doubts.append(
            f"the evidence conflicts: one route finds a failure ({trial.sample()}) that the second does not bear out "
            f"({second}); narrow the domain or raise --budget"
        )

    def _look_deeper(self, deadline: Deadline) -> None:
        """Compare again with many more digits, and with enough to see the smallest part of the formula."""
        inexact = [t for t in self.evidence.agreeing if t.comparison.digits is not None]
        for trial in inexact[: 2 if inexact and inexact[0].probe.effort.is_closed else 1]:
            probe, seen, needed = trial.probe, trial.comparison.digits or 0, 0
            if probe.effort.depths:
                with contextlib.suppress(OutOfTime):
                    needed = hidden_digits(probe.instance.relation, trial.point, deadline)
            limit = deadline.within(self._budget * (0.5 if probe.domain.is_single_point else 0.15))
            for digits in probe.effort.depths_for(needed):
                started = time.process_time()
                deep = probe.trial(trial.point, limit, Style.EXTREME, ladder=(digits,))
                if deep.result is Result.FAILS:
                    self._record(deep)
                    return
                reached = (deep.comparison.digits or digits) if deep.result is Result.HOLDS else 0
                seen = max(seen, reached)
                cheap = _CHEAP_SECONDS * (10 if probe.domain.is_single_point else 1)
                if reached < digits / 2 or (time.process_time() - started > cheap and seen > needed):
                    break
            self.evidence.deep_digits = max(self.evidence.deep_digits, seen)
            if needed > seen:
                self.evidence.blind_spot = (
                    f"a part of it is about {needed:,} digits too small to be seen; move that part to a side of its own"
                )
        for probe in self.probes:
            own = [trial.comparison for trial in inexact if trial.probe is probe]
            if own and all(each.may_be_zero for each in own) and has_endless_wave(probe.instance.relation):
                self.evidence.blind_spot = "waves can cancel to any depth, so samples cannot tell the integral from 0"

    def _turn_switches(self, deadline: Deadline) -> None:
        """Where no sample has been on the far side of a kink or cut, search for that side as for a counterexample."""
        for probe in self.probes:
            points = [trial.point for trial in self.evidence.agreeing if trial.probe is probe]
            for one_sided in unturned(probe, points, deadline) if points and not self._is_over else ():
                search = Search(one_sided, deadline)
                search.first_round(deadline)
                search.second_round(deadline)
                search.last_round(deadline.within(self._budget * 0.1))
                for turned in filter(None, [search.evidence.failure, *search.evidence.where(Result.FAILS)]):
                    start = {**points[0], **turned.point}
                    chart = probe.domain.chart_of(start)
                    if point := probe.domain.complete(chart, {name: start[name] for name in chart.free}):
                        self._try_all([(probe, point, Style.NEAR)], deadline)
                if self._is_over:
                    return

    def _starts(self) -> Iterator[tuple[Probe, Point]]:
        for probe in self.probes:
            start = next((trial.point for trial in self.evidence.agreeing if trial.probe is probe), None)
            if start is not None and not self._is_over:
                yield probe, start

    def _afforded(self, probe: Probe, rays: Iterable[Ray]) -> Iterator[Ray]:
        for ray in rays if self._rays_left[probe] else ():
            if first := next(ray, None):
                self._rays_left[probe] -= 1
                yield chain([first], ray)
                if not self._rays_left[probe]:
                    return

    def _aim(self, deadline: Deadline) -> None:
        """Try where the formula's numbers and the domain's bounds point to."""
        for probe, start in self._starts():
            moves = probe.sampler.moves
            corners = islice(moves.to_corners(start), probe.effort.rays // 2)
            rays = chain(moves.past_numbers(start), [moves.resonances(start)], corners, moves.to_edges(start))
            points = chain.from_iterable(self._afforded(probe, rays))
            self._try_all(((probe, point, Style.EXTREME) for point in points), deadline, probe.effort.ray_patience)

    def _try_slow_again(self, deadline: Deadline) -> None:
        """A divergence is slow to see, so a point that ran out of time is the likeliest to fail."""
        for slow in list(self._slow):
            if self._is_over or not deadline.remaining:
                return
            trial = slow.probe.trial(slow.point, deadline.within(deadline.remaining * 0.4), slow.style)
            if not trial.ran_out:
                self._slow.remove(slow)
                self.evidence.trials.remove(slow)
                self._record(trial)

    def _go_far(self, deadline: Deadline) -> None:
        """A claim may turn only at a size that no random draw reaches, as a harmonic sum passes any bound."""
        self._slow.clear()
        left_over: list[tuple[Probe, Ray]] = []
        for probe, start in self._starts():
            steps = None if self._is_inequality else probe.effort.far_steps
            rays = probe.sampler.moves.far_out(start, steps, counts=probe.effort.far_counts)
            for ray in self._afforded(probe, rays):
                if not self._follow(probe, ray, deadline, probe.effort.ray_patience, 6 * _CHEAP_SECONDS):
                    left_over.append((probe, ray))
        if self._is_inequality:
            limit = deadline.within(self._budget * 0.25)
            self._try_slow_again(limit)
            for probe, ray in left_over:
                self._follow(probe, ray, limit, 0.1, math.inf)

    def _follow(self, probe: Probe, ray: Ray, deadline: Deadline, patience: float, cpu_seconds: float) -> bool:
        """Whether the end was reached. A slow point leaves the rest of the ray untaken."""
        while deadline.remaining and not self._is_over:
            if (point := next(ray, None)) is None:
                return True
            started, slow = time.process_time(), len(self._slow)
            self._try_all([(probe, point, Style.EXTREME)], deadline, patience)
            if len(self._slow) > slow or time.process_time() - started > cpu_seconds:
                break
        return False

    def _descend(self, deadline: Deadline) -> None:
        for probe in self.probes:
            own = [trial for trial in self.evidence.trials if trial.probe is probe]
            steps = 0 if self._is_over else probe.effort.descent_steps // len(self.probes)
            for end in descents(own, steps, deadline):
                if end.result is not Result.HOLDS and not self._is_over:
                    self._record(end)

    def refute_by_equality(self, touch: Trial) -> None:
        """Record that the sides of a strict inequality have been proved equal at a point where they seemed to be."""
        sample = touch.sample()
        route = "a symbolic proof that the sides are equal there"
        self.evidence.counterexample = Counterexample(sample.inputs, sample.left, sample.right, route)
        self.evidence.failure = replace(touch, comparison=replace(touch.comparison, result=Result.FAILS))
