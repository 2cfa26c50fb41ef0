import pytest

from checks.documents import check_document
from derivations.documents import read_document


@pytest.fixture
def write(tmp_path):
    def call(text, name="notes.md"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return call


@pytest.fixture
def relations(write):
    """The line, the number and the reading of each relation in a text."""

    def call(text, name="notes.md"):
        return [(k.place.line, k.equation, str(k.relation)) for k in read_document(write(text, name)).links]

    return call


@pytest.fixture
def outcomes(write):
    """The verdict on each relation in a text, or its role if it has none."""

    def call(text, name="notes.md"):
        findings = check_document(write(text, name), budget=120, jobs=1).findings
        return [finding.role if finding.verdict is None else finding.verdict.verdict for finding in findings]

    return call
