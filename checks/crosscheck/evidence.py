"""What a search found, and how much that is worth."""

from __future__ import annotations

from dataclasses import dataclass, field

from checks.crosscheck.compare import QUALITIES, Result
from checks.crosscheck.erratic import why_erratic
from checks.crosscheck.probe import Probe, Trial
from checks.verdict import Counterexample, Sample
from derivations.claim import Claim
from derivations.tree import size
from numeric.reference.outcomes import Quality
from numeric.sampling import Style

_MOST_SAMPLES = 12
_LEAST_POINTS = 3
_LONGEST_INPUT = 16
# The share of points that may stay unevaluated. Beyond it, a whole region where the claim fails could be hidden.
_MOST_UNKNOWN = {Style.ORDINARY: 0.13, Style.SPECIAL: 0.4, Style.BROAD: 0.67}


@dataclass
class Evidence:
    """`doubts` stand against any verdict that the claim holds. `blind_spot` stands against one without a proof."""

    claim: Claim
    probes: list[Probe]
    trials: list[Trial] = field(default_factory=list)
    counterexample: Counterexample | None = None
    failure: Trial | None = None
    doubts: list[str] = field(default_factory=list)
    blind_spot: str = ""
    searched: bool = False
    deep_digits: int = 0

    def where(self, result: Result) -> list[Trial]:
        return [trial for trial in self.trials if trial.result is result]

    @property
    def agreeing(self) -> list[Trial]:
        return self.where(Result.HOLDS)

    @property
    def touching(self) -> list[Trial]:
        """At an extreme point the sides of a true strict inequality may be closer than any precision can see."""
        return [t for t in self.where(Result.TOUCHES) if t.style in (Style.ORDINARY, Style.SPECIAL)]

    @property
    def digits(self) -> int | None:
        if self.claim.sign != "=":
            return None
        least = min((t.comparison.digits for t in self.agreeing if t.comparison.digits is not None), default=None)
        return max(least, self.deep_digits) if least and len(self.agreeing) == 1 else least

    @property
    def quality(self) -> Quality | None:
        relevant = [self.failure] if self.failure else self.agreeing
        return max((trial.comparison.quality for trial in relevant), key=QUALITIES.index, default=None)

    def samples(self) -> tuple[Sample, ...]:
        moderate = [t for t in self.agreeing if t.style in (Style.ORDINARY, Style.SPECIAL)] or self.agreeing
        return tuple(trial.sample() for trial in moderate[:_MOST_SAMPLES])

    def summary(self) -> str:
        count = len(self.agreeing)
        places = f" at {count} points" if count > 1 else ""
        if functions := len({t.probe for t in self.agreeing if t.probe.instance.functions}):
            places += f", with {functions} choice{'s' * (functions > 1)} of the arbitrary functions"
        if self.probes[0].is_printed:
            return f"it holds at the printed rounding{places}"
        if self.quality == "simulation":
            return f"it holds within five standard errors of the simulation{places}"
        if self.claim.sign != "=":
            return f"it holds{places or ' numerically'}"
        if self.digits is None:
            return f"the sides are exactly equal{places}"
        deeper = f", and to {self.deep_digits} digits where tried" if self.deep_digits > self.digits else ""
        return f"the sides agree to {self.digits} digits{places}{deeper}"

    def notes(self) -> tuple[str, ...]:
        notes = [trial.comparison.remark for trial in self.agreeing if trial.comparison.remark][:1]
        undefined = [trial for trial in self.where(Result.UNDEFINED) if not trial.probe.instance.hidden]
        if undefined:
            example = min(undefined, key=lambda trial: len(trial.place))
            others = f", and at {len(undefined) - 1} more of the points tried" if len(undefined) > 1 else ""
            place = example.place if all(size(v) < _LONGEST_INPUT for v in example.point.values()) else " at a point"
            notes.append(f"not defined{place} ({example.comparison.remark}){others}")
        return tuple(notes)

    def no_agreement(self) -> str:
        """Why not even one point bears the claim out."""
        if not self.trials:
            return "no point that satisfies the assumptions was found; check that they can hold together"
        trial = next(iter(self.where(Result.UNKNOWN)), self.trials[0])
        remedy = "raise --budget" if trial.ran_out else "check the formula and its domain"
        return f"no point could be evaluated{trial.place and ', as'}{trial.place} ({trial.comparison.remark}); {remedy}"

    def confinement(self) -> str | None:
        """A side that is defined at just one value of a symbol is not undefined at isolated points."""
        undefined = [trial for trial in self.where(Result.UNDEFINED) if not trial.probe.instance.hidden]
        for name in undefined[0].point if undefined else ():
            good, bad = ({trial.point.get(name) for trial in trials} for trials in (self.agreeing, undefined))
            if len(good) == 1 and len(bad - good) >= _LEAST_POINTS:
                example = next(trial for trial in undefined if trial.point.get(name) not in good)
                return (
                    f"both sides were defined only where {name} = {good.pop()}, and not{example.place} "
                    f"({example.comparison.remark}); check the formula and its domain"
                )
        return None

    def obstacle(self) -> str | None:
        """What keeps agreement alone, with no proof, from confirming the claim."""
        several_points = not all(probe.domain.is_single_point for probe in self.probes)
        if self.touching:
            return f"{self.touching[0].comparison.remark}{self.touching[0].place}; it may hold with <= or >="
        if several_points and not self.searched:
            return "time ran out before the search was done; raise --budget"
        if self.blind_spot:
            return self.blind_spot
        if several_points and self.claim.sign == "!=":
            return "sampling cannot show that two sides never meet; state which is the greater"
        if any(probe.domain.is_thin for probe in self.probes):
            return "an equation among the assumptions could not be solved; write it as `symbol = formula`"
        for probe in self.probes:
            if reason := why_erratic(probe.instance, probe.domain):
                return reason
        for style, share in _MOST_UNKNOWN.items():
            tried = [trial for trial in self.trials if trial.style is style]
            unknown = [trial for trial in tried if trial.result is Result.UNKNOWN]
            if len(unknown) > share * len(tried) and (len(unknown) > 1 or style is Style.ORDINARY):
                return (
                    f"part of the domain could not be evaluated, as{unknown[0].place} "
                    f"({unknown[0].comparison.remark}); narrow the domain or raise --budget"
                )
        if len(self.agreeing) < min(_LEAST_POINTS, len(self.trials)):
            return "too few points could be evaluated; check the domain"
        return None
