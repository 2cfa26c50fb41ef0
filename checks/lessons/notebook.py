"""A lesson as a Jupyter notebook, with a cell after each derivation that checks it again."""

from __future__ import annotations

import json
from typing import Any

from checks.lessons.markdown import card_to_markdown, heading, opening, png_in_base64
from checks.lessons.model import Card, Lesson, Plot

_SETUP = """from checks import check, verify

paper = {source!r}"""
_INVITATION = """## Try a line of your own

Change the formula below and run the cell. A false line gets a counterexample."""
_OWN_LINE = 'verify("Integral(exp(-a*x), (x, 0, oo)) = 1/a", assume="a > 0")'


def to_notebook(lesson: Lesson, source: str) -> str:
    """`source` is what the notebook will give to `check`."""
    cells = [_markdown(opening(lesson)), _code(_SETUP.format(source=source))]
    for section in lesson.sections:
        if text := heading(section):
            cells.append(_markdown(text))
        for card in section.cards:
            cells.append(_card(card))
            if card.checked:
                cells.append(_code(f"check(paper, only={card.label!r})"))
    cells += [_markdown(_INVITATION), _code(_OWN_LINE)]
    notebook = {
        "cells": [{**cell, "id": f"cell-{number}"} for number, cell in enumerate(cells, 1)],
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def _card(card: Card) -> dict[str, Any]:
    attachments: dict[str, dict[str, str]] = {}

    def attach(plot: Plot) -> str:
        name = f"{card.anchor}-{len(attachments) + 1}.png"
        attachments[name] = {"image/png": png_in_base64(plot)}
        return f"attachment:{name}"

    cell = _markdown(card_to_markdown(card, attach))
    return {**cell, "attachments": attachments} if attachments else cell


def _markdown(text: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": {}, "source": text.splitlines(keepends=True)}


def _code(text: str) -> dict[str, Any]:
    return {**_markdown(text), "cell_type": "code", "execution_count": None, "outputs": []}
