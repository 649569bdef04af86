"""Coverage-guided fuzzing of one parser. Needs `pip install atheris`.

    python scripts/fuzz.py FORMAT [SECONDS]

FORMAT is any that tests/reference/fuzzing.py has seeds for. An input that raises anything but
our own errors, or that takes five seconds, is saved in the current folder.
"""

import sys
import tempfile
from pathlib import Path

import atheris
import networkx  # noqa: F401 (loaded first, so that it is not instrumented)

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
with atheris.instrument_imports(include=["orient_search"]):
    from orient_search import OrientSearchError
    from orient_search.formats.text.decoding import decode
    from tests.reference.fuzzing import SEEDS, exercise

    # Readers are loaded late, and only what is loaded here guides the fuzzer.
    for name, seeds in SEEDS.items():
        for seed in seeds:
            exercise(seed, name)


def main(format: str, seconds: str = "300") -> None:
    def test(data: bytes) -> None:
        try:
            text, _ = decode(data)
        except OrientSearchError:
            return
        exercise(text, format if len(data) % 2 else "auto")

    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[format]):
            Path(corpus, str(number)).write_text(seed)
        flags = [f"-max_total_time={seconds}", "-max_len=600", "-timeout=5"]
        atheris.Setup([sys.argv[0], corpus, *flags], test)
        atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1] not in SEEDS:
        sys.exit(f"{__doc__}\nFormats: {', '.join(SEEDS)}")
    main(*sys.argv[1:])
