"""Suit a message to the command that was run, so that it names no option which that one lacks.

Messages are written once, with the flags of the command line. Advice follows the diagnosis, in
sentences of its own, with "; " between alternatives. On its way out, a message goes through
`addressed`, which spells each flag as the user would type it and drops the alternatives that they
cannot follow. What stands in quotes or backticks, and the user's own text, stay as they are.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeVar

Result = TypeVar("Result")


class Spelling(NamedTuple):
    """How one option is typed."""

    alone: str
    #: What comes before a value, as in `leaves=`. Empty on the command line, where nothing changes.
    before_value: str = ""
    #: A pattern for the unquoted values that advice gives it, and the word that stands for one.
    values: str = ""
    placeholder: str = ""


#: The options that the user has, by flag.
Vocabulary = Mapping[str, Spelling]


class _Reader(NamedTuple):
    vocabulary: dict[str, Spelling]
    own_texts: set[str]


_reader: ContextVar[_Reader | None] = ContextVar("reader", default=None)

_FLAG = r"(?<![^\s(])--[a-z]+(?:-[a-z]+)*(?![\w-])"
_QUOTED = r"(?<!\w)'.*?'(?=[\s.,:;?)]|$)|`[^`]*`"
#: Stands for a protected stretch of text. It ends no sentence, and is no part of a flag.
_MASK = "\0"


@contextmanager
def addressing(vocabulary: Vocabulary | None, own_texts: Iterable[str] = ()) -> Iterator[None]:
    """Within this, `addressed` writes for a user who has these options; with None, for anyone."""
    token = _reader.set(None if vocabulary is None else _Reader(dict(vocabulary), set()))
    try:
        for text in own_texts:
            protect(text)
        yield
    finally:
        _reader.reset(token)


def current_vocabulary() -> Vocabulary | None:
    """To hand to a worker process."""
    reader = _reader.get()
    return reader.vocabulary if reader else None


def widen(vocabulary: Vocabulary) -> None:
    """Give the user more options, beside those that they have."""
    if reader := _reader.get():
        reader.vocabulary.update({**vocabulary, **reader.vocabulary})


def withdraw(flag: str) -> None:
    """Stop advising a switch, which the user has given already."""
    if reader := _reader.get():
        reader.vocabulary.pop(flag, None)


def protect(text: str) -> None:
    """Mark a name or a path as the user's own, so that no part of it is taken for a flag."""
    if "--" in text and re.search(_FLAG, text) and (reader := _reader.get()):
        reader.own_texts.add(text)


def addressed(message: str) -> str:
    """The message, for the user that `addressing` has named.

    >>> with addressing({"--top": Spelling("`top`")}):
    ...     addressed("no time is left for '--all'. Use --best-effort; or lower --top")
    "no time is left for '--all'. Lower `top`"
    """
    if "--" not in message or (reader := _reader.get()) is None:
        return message
    own = map(re.escape, sorted(reader.own_texts, key=len, reverse=True))
    protected = re.compile("|".join([_QUOTED, *own, _MASK]))
    # Each mask is numbered, since some are dropped with their advice.
    texts: list[str] = []

    def masked(found: re.Match[str]) -> str:
        texts.append(found[0])
        return f"{_MASK}{len(texts) - 1}{_MASK}"

    text = _followable(protected.sub(masked, message), reader.vocabulary)
    for flag in set(re.findall(_FLAG, text)):
        # Only a diagnosis can still name an option that the user lacks.
        spelling = reader.vocabulary.get(flag) or Spelling(flag[2:].replace("-", " "))
        text = _respelt(text, flag, spelling)
    return re.sub(rf"{_MASK}(\d+){_MASK}", lambda found: texts[int(found[1])], text)


def addressed_record(record: dict[str, Any]) -> dict[str, Any]:
    """A JSON record with each of its messages addressed."""
    changed: dict[str, Any] = {
        key: list(map(addressed, record[key])) for key in ("notes", "warnings") if key in record
    }
    if error := record.get("error"):
        changed["error"] = error | {"message": addressed(error["message"])}
    if "excluded_by" in (own := record.get("input") or {}):
        changed["input"] = own | {"excluded_by": list(map(addressed, own["excluded_by"]))}
    return record | changed


def _followable(text: str, vocabulary: Vocabulary) -> str:
    """The text without the alternatives that name a missing option. Its first clause stays."""
    sentences: list[str] = []
    for sentence in re.split(r"(?<=[.?]) (?=[A-Z-])", text):
        body = sentence.rstrip(".?")
        clauses = body.split("; ")
        kept = [
            clause
            for number, clause in enumerate(clauses)
            if not (sentences or number) or set(re.findall(_FLAG, clause)) <= vocabulary.keys()
        ]
        if kept and kept[0] != clauses[0]:
            first = kept[0].removeprefix("or ")
            kept[0] = first[:1].upper() + first[1:]
        if kept:
            sentences.append("; ".join(kept) + sentence[len(body) :])
    joined = " ".join(sentences)
    return joined if text.endswith(".") else joined.removesuffix(".")


def _respelt(text: str, flag: str, spelling: Spelling) -> str:
    def replacement(found: re.Match[str]) -> str:
        if value := found["word"]:
            return spelling.before_value + (value if value[0].isdigit() else repr(value))
        return spelling.before_value if found["quoted"] else spelling.alone

    pattern = rf"(?<![^\s(]){flag}(?![\w-])"
    if not spelling.before_value:
        return re.sub(pattern, lambda _: spelling.alone, text)
    value = rf" (?P<word>{spelling.values or '(?!)'})(?![\w-])|(?P<quoted> (?={_MASK}))"
    return re.sub(rf"{pattern}(?:{value}| {spelling.placeholder or '(?!)'}\b)?", replacement, text)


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
    known = current_vocabulary()
    spelling = Spelling(flag) if known is None else known.get(flag)
    alone, before_value, *_ = spelling or Spelling(flag[2:].replace("-", " "))
    if value is None:
        return alone
    if not before_value:
        return f"{alone} {value}"
    if not (typed := str(value))[0].isalpha():
        return before_value + typed
    return alone if typed.isupper() else before_value + repr(typed)


def followable(*hints: Hint | str) -> list[str]:
    """The hints in words, without those whose option this user lacks. Text is kept as it is."""
    known, texts = current_vocabulary(), []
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


def carried(work: Callable[[Any], Result]) -> Callable[[Any], Result]:
    """The same function, which writes for this user in whatever process or thread it runs."""
    return partial(_addressing, current_vocabulary(), work)


def _addressing(vocabulary: Vocabulary | None, work: Callable[[Any], Result], task: Any) -> Result:
    with addressing(vocabulary):
        return work(task)
