"""Verdicts as Jupyter shows them."""

from __future__ import annotations

from collections.abc import Mapping

from checks.lessons.evidence import badge, both_sides, evidence_notes
from checks.lessons.markdown import blocks_to_markdown
from checks.lessons.model import Block, Line, Math, Note, joined
from checks.results import PaperResult
from checks.status import HOLDS, status_of
from checks.verdict import Verdict
from derivations.display import markdown_text

# A longer result shows only the entries that do not simply hold.
_MOST_CLAIMS = 40


def verdict_to_markdown(verdict: Verdict) -> str:
    conditions = joined(map(Math, verdict.claim.assumptions))
    notes = [Note("Assuming", conditions)] if conditions else []
    return blocks_to_markdown([_line(verdict, {}, [*notes, *evidence_notes(verdict, {})])])


def result_to_markdown(result: PaperResult) -> str:
    blocks: list[Block] = []
    for entry in result.entries:
        status = result.status(entry)
        if not entry.claims or (status == "holds" and len(result.verdicts) > _MOST_CLAIMS):
            continue
        blocks.append(Note(entry.title or entry.label, (status,)))
        for verdict in (result.verdicts[claim.id] for claim in entry.claims):
            notes = []
            if verdict.counterexample:
                notes.append(Note("Counterexample", both_sides(verdict.counterexample, entry.latex_names)))
            elif status_of(verdict) != HOLDS or verdict.is_not_reproduced:
                notes.append(Note("Check", (verdict.reason,)))
            blocks.append(_line(verdict, entry.latex_names, notes))
    return f"{blocks_to_markdown(blocks)}\n\n**{markdown_text(result.summary())}**".lstrip()


def _line(verdict: Verdict, names: Mapping[str, str], notes: list[Note]) -> Line:
    claim = verdict.claim
    return Line(
        caption=badge(verdict),
        left=Math(claim.left, names),
        sign=claim.sign,
        right=Math(claim.right, names),
        equation=claim.equation,
        notes=tuple(notes),
    )
