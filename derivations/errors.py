"""Every error that `workings` raises on purpose."""

from __future__ import annotations


class InputError(ValueError):
    """Bad input. The message names the place and the cause, and the command line exits with status 2."""


class NotationError(InputError):
    """Text that the grammar cannot read. The message points at the place where it stopped."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause, text, position)
        self.cause, self.text, self.position = cause, text, position

    def __str__(self) -> str:
        start = max(0, self.position - 50)
        before = ("..." if start else "") + self.text[start : self.position]
        after = self.text[self.position : self.position + 30] + ("..." if self.position + 30 < len(self.text) else "")
        excerpt = "".join(c if c.isprintable() else " " for c in before + after)
        return f"column {self.position + 1}: {self.cause}\n  {excerpt}\n  {' ' * len(before)}^"


class EmptyDomainError(InputError):
    """No point satisfies all the assumptions."""
