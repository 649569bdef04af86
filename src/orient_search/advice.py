"""Name options in a message as its reader types them, and advise none that they lack.

An option is `--top` on the command line, `top` in Python and `search.top` in a config. Each front
gives its vocabulary to `addressing`. A message is put together within that block, from `spelt`
options and from `Hint`s, and is plain text from then on: no name in it can pass for a flag.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeVar

Result = TypeVar("Result")


class Spelling(NamedTuple):
    """How one option is typed."""

    alone: str
    #: What comes before a value, as in `leaves=`. Empty where a space does, as after a flag.
    before_value: str = ""


#: The options that the user has, by flag.
Vocabulary = Mapping[str, Spelling]
_vocabulary: ContextVar[dict[str, Spelling] | None] = ContextVar("vocabulary", default=None)


class Hint(NamedTuple):
    """One thing that the user could do with an option, and the words around that option."""

    before: str
    flag: str
    value: object = None
    after: str = ""


def spelt(flag: str, value: object = None) -> str:
    """An option as this user types it, or in plain words if they lack it.

    The value is as on the command line: a number, a word, a quoted name or a PLACEHOLDER.
    """
    known = _vocabulary.get()
    spelling = Spelling(flag) if known is None else known.get(flag)
    alone, before_value = spelling or Spelling(flag[2:].replace("-", " "))
    if value is None:
        return alone
    if not before_value:
        return f"{alone} {value}"
    if not (typed := str(value))[0].isalpha():
        return before_value + typed
    return alone if typed.isupper() else before_value + repr(typed)


def followable(*hints: Hint | str) -> list[str]:
    """The hints in words, without those whose option this user lacks. Text is kept as it is."""
    known, texts = _vocabulary.get(), []
    for each in hints:
        if isinstance(each, str):
            texts.append(each)
        elif known is None or each.flag in known:
            texts.append(f"{each.before} {spelt(each.flag, each.value)}{each.after}".lstrip())
    return texts


def advise(*hints: Hint | str) -> str:
    """A sentence to end a message with, of the alternatives that this user can follow, if any.

    >>> with addressing({"--top": Spelling("`top`", "top=")}):
    ...     "too hard" + advise(Hint("raise", "--time-limit"), Hint("use", "--top", 1), "wait")
    'too hard. Use top=1; or wait'
    """
    if not (ways := followable(*hints)):
        return ""
    text = f"{'; '.join(ways[:-1])}; or {ways[-1]}" if ways[1:] else ways[0]
    return f". {text[0].upper()}{text[1:]}"


@contextmanager
def addressing(vocabulary: Vocabulary | None) -> Iterator[None]:
    """A block whose messages are for a user who has these options; with None, every flag."""
    token = _vocabulary.set(None if vocabulary is None else dict(vocabulary))
    try:
        yield
    finally:
        _vocabulary.reset(token)


def current_vocabulary() -> Vocabulary:
    return _vocabulary.get() or {}


def withdraw(flag: str) -> None:
    """Stop advising an option, which the user has given already."""
    if known := _vocabulary.get():
        known.pop(flag, None)


def carried(work: Callable[[Any], Result]) -> Callable[[Any], Result]:
    """The same function, which writes for this user in whatever process or thread it runs."""
    return partial(_addressing, _vocabulary.get(), work)


def _addressing(vocabulary: Vocabulary | None, work: Callable[[Any], Result], task: Any) -> Result:
    with addressing(vocabulary):
        return work(task)
