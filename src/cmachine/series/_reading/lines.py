"""A file as numbered lines, without comments, continuations or typographic variants."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cmachine._runtime.errors import InputError

ELLIPSIS = "..."

_PLAIN = {
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\ufe63"), "-"),
    **dict.fromkeys(map(ord, "\u201c\u201d\u201e"), '"'),
    **dict.fromkeys(map(ord, "\u2018\u2019"), "'"),
    **dict.fromkeys(map(ord, "\u2026\u22ef\u22ee"), ELLIPSIS),
    **dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\xad"), ""),
    **{wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)},
}
_BLOCK_COMMENT = re.compile(r"^[ \t]*#.*|(\(\*(?s:.*?)(?:\*\)|\Z)|/\*(?s:.*?)(?:\*/|\Z))", re.M)
_WHOLE_COMMENT = re.compile(r"""\s*(?:"?#(?!N/A|[A-Z/0]+[!?])|//|\\\\ |%(?![0-9]+ *=)|;;)""")
_LAST_COMMENT = re.compile(r"(?:(?<=\s)|(?<=[0-9\]}]))(?:#|//).*|(?<=\s)\\\\ +[A-Za-z].*")
# A thin space or LaTeX's {,} between groups of three digits can mean only one thing.
_MARKED_THOUSANDS = re.compile(r"(?<=[0-9])(?:[\u2009\u202f]|\\,|\{,\})(?=[0-9]{3}(?![0-9]))")
_LATEX = re.compile(
    r"\\(?:begin|end)\{[a-z*]+\}(?:\{[lcr|]+\})?|\\(?:hline|toprule|midrule|bottomrule|left|right)"
    r"|\\q?quad|\\allowbreak|\\[][()\\,;! ]|\\(?=[{}])|\$|~"
)
_DOTS = re.compile(r"\\[lcv]?dots[cb]?|\.(?: ?\.){2,}|\betc\b\.?")
_ALREADY_PLAIN = re.compile(r'[][0-9a-df-zA-Z(),;:=" \t-]*+')
_FENCE = re.compile(r"^```[a-z]*[ \t]*$", re.M)
_ODD_SPACE = re.compile(r"[^\S \t]")
_RULE = re.compile(r"""[-=_+|:,;"\s\u2500-\u257f]*""")


class Line(NamedTuple):
    """A line of the file, or a piece of one."""

    number: int
    text: str

    def error(self, cause: str) -> InputError:
        """The error that names this line."""
        return InputError(f"line {self.number}: {cause}")

    @property
    def quoted(self) -> str:
        """The text for a message, shortened if it is long."""
        text = self.text.strip()
        return repr(text if len(text) <= 44 else f"{text[:28]}...{text[-12:]}")


def plain_characters(text: str) -> str:
    """ASCII for the signs, quotes and digits of word processors, and no Markdown fences."""
    text = _FENCE.sub("", text) if "```" in text else text
    return text if text.isascii() else text.translate(_PLAIN)


def content_lines(text: str) -> Iterator[Line]:
    """The lines that hold something other than comments, rules and separators."""
    if "(*" in text or "/*" in text:
        text = _BLOCK_COMMENT.sub(_blank, text)
    for number, line in _joined(text):
        if not _ALREADY_PLAIN.fullmatch(line):
            line = _LAST_COMMENT.sub("", line)
            line = _LATEX.sub(" ", _DOTS.sub(ELLIPSIS, _MARKED_THOUSANDS.sub("", line)))
            line = _ODD_SPACE.sub(" ", line)
        if not _RULE.fullmatch(line):
            yield Line(number, line.strip(" "))


def _blank(match: re.Match[str]) -> str:
    if match[1] and not match[1].endswith(("*)", "*/")):
        number = match.string.count("\n", 0, match.start()) + 1
        raise Line(number, "").error("a comment begins here and is never closed")
    return " " + "\n" * match[0].count("\n")


def _joined(text: str) -> Iterator[Line]:
    """Maple and Mathematica break a long line, even inside a number, with a backslash."""
    first, pieces = 0, list[str]()
    for number, line in enumerate(text.split("\n"), 1):
        if _WHOLE_COMMENT.match(line) or not line.strip():
            continue
        first = first if pieces else number
        pieces.append(line.lstrip().lstrip("> ") if pieces else line.removeprefix("> "))
        end = pieces[-1].rstrip()
        if end.endswith("\\") and not end.endswith("\\\\") and "#" not in end:
            pieces[-1] = end[:-1]
        else:
            yield Line(first, "".join(pieces))
            pieces = []
    if pieces:
        raise Line(first, "").error("the line is continued with a backslash, but the file ends")
