"""What is written above each network of a picture. `report/verdicts.py` has the shared phrases."""

from typing import TYPE_CHECKING, Literal

from orient_search.phrases import brief_number, counted, listing
from orient_search.report import verdicts
from orient_search.report.pictures.plots.style import PlotStyle
from orient_search.report.pictures.plots.subjects import Titles
from orient_search.search.solution import Scored, Solution

if TYPE_CHECKING:
    from orient_search.evidence.findings import Findings
    from orient_search.report.tables.clades import Frequencies

#: A rooted input is drawn beside the answer, or differs from it but is not drawn, or is the same.
InputPlace = Literal["beside", "hidden", "same"]
_TOO_LONG_TO_READ = 10**15
_TAU = "\N{GREEK SMALL LETTER TAU}"


def in_greek(phrase: str) -> str:
    """Spell tau as the letter. Not for a user's text, in which a name may contain "tau"."""
    return phrase.replace("tau", _TAU)


def of_score(scored: Scored, style: PlotStyle) -> Titles:
    if style.title is not True:
        return Titles()
    if scored.conflicts is None:
        return Titles(_tau(scored), (_size(scored),))
    return Titles(_conflicts(scored), (f"{_size(scored)}; {_tau(scored)}",))


def of_clades(frequencies: "Frequencies", style: PlotStyle) -> Titles:
    if style.title is not True:
        return Titles()
    return Titles(
        f"How often each clade is a hybrid, in {counted(frequencies.networks, 'network')}",
        (
            "as given: the hybrids that the networks came with",
            "as chosen: hybrids placed anew, which is not bootstrap support"
            if frequencies.is_chosen
            else "by chance: the data chose nothing, so each placement has an equal share",
        ),
    )


def of_input(solution: Solution, own: Scored, style: PlotStyle) -> Titles:
    if solution.own_is_excluded:
        by = (verdicts.exclusion(solution).removeprefix("excluded "),)
        score = (_score(own),) * (style.title is True)
        return Titles("Input: excluded", by * (style.title is not False) + score)
    if style.title is not True:
        return Titles("Input")
    if solution.findings is None:
        return Titles(f"Input: {_tau(own)}", (_size(own),))
    words = verdicts.compatible(solution)
    verdict = {True: f": {words}", False: f": not {words}", None: ""}
    conflicts = _quartets(solution.findings.input_conflicts or 0, solution.findings)
    return Titles(f"Input{verdict[verdicts.input_is_compatible(solution)]}", (conflicts,))


def of_answer(solution: Solution, rank: int, style: PlotStyle, place: InputPlace) -> Titles:
    """The titles of a placement. No switch hides a warning; `title=False` hides constraints."""
    answer, findings = solution.ranking[rank - 1], solution.findings
    heading, captions = _role(solution, rank), list[str]()
    if style.title is True and findings:
        heading, *captions = _with_data(solution, findings, rank, place)
    elif style.title is True:
        heading, captions = f"{heading}: {_tau(answer)}", _by_tau(solution, rank)
    elif place != "beside" and (rank == 1 or style.title is False):
        heading = ""
    elif rank > 1 and style.title is False:
        # Two panels must still be told apart.
        heading = "Another placement"
    if style.title is not False and solution.constraints:
        captions.append(f"constraints: {listing(solution.constraints, 6)}")
    if style.title is True and place != "beside":
        captions += _on_input(solution, place)
    warning = "" if solution.proven else f"NOT PROVEN: {in_greek(verdicts.not_proven(solution))}"
    return Titles(heading, tuple(filter(None, captions)), warning)


def _role(solution: Solution, rank: int) -> str:
    if rank > 1:
        return f"Rank {rank:,}" + " of those found" * (not solution.proven)
    if solution.findings and solution.findings.compatible:
        return f"{'The' if solution.findings.compatible == 1 else 'A'} compatible placement"
    return "Best" if solution.proven else "Best found"


def _by_tau(solution: Solution, rank: int) -> list[str]:
    answer, best = solution.ranking[rank - 1], solution.best
    if rank == 1:
        return [_size(answer), verdicts.standing(solution) if solution.hybrids else ""]
    first = "ties with rank 1" if answer.score == best.score else f"rank 1 has {_tau(best)}"
    return [_size(answer), f"of {counted(solution.size.placements, 'placement')}; {first}"]


def _with_data(solution: Solution, findings: "Findings", rank: int, place: InputPlace) -> list[str]:
    """The heading, and then the captions, of a placement that data were used to find."""
    conflicts = solution.ranking[rank - 1].conflicts or 0
    is_compatible = findings.compatible is not None and conflicts == findings.conflicts
    quartets = _quartets(conflicts, findings)
    if conflicts and conflicts == findings.conflicts_lower_bound:
        quartets += "; no placement has fewer"
    heading, standing = _role(solution, rank), verdicts.standing(solution)
    if solution.size.placements == 1:
        heading, standing = "The only placement that is possible", ""
    elif is_compatible and rank == 1:
        is_another = place == "beside" and verdicts.input_is_compatible(solution)
        which = f"{'another' if is_another else 'one'} of them is drawn"
        heading, standing = standing, which * (findings.compatible != 1)
    elif standing:
        standing += "; this is one of them" if is_compatible else "; this is not one of them"
    pick = in_greek(verdicts.PICK_IS_NO_EVIDENCE) * (is_compatible and findings.compatible != 1)
    root = "the data do not decide the root" * (len(solution.tied_roots) > 1)
    return [heading, standing, pick, quartets, verdicts.EDGES_ARE_GIVEN, root]


def _on_input(solution: Solution, place: InputPlace) -> list[str]:
    if solution.own is None:
        return []
    if solution.own_is_excluded:
        return [f"the input is {verdicts.exclusion(solution)}"]
    if place == "same":
        return ["the input has these hybrids too"]
    if verdicts.input_is_compatible(solution):
        return ["the input is one of them too"]
    return [f"input: {_score(solution.own)}"]


def _quartets(conflicts: int, findings: "Findings") -> str:
    if not findings.supported:
        return "no quartet around a cycle is supported, and no other was checked"
    among = counted(findings.supported, "supported quartet")
    how_many = brief_number(conflicts) if conflicts else "none"
    return f"conflicts with {how_many} of {among} around cycles"


def _score(scored: Scored) -> str:
    return _tau(scored) if scored.conflicts is None else _conflicts(scored)


def _conflicts(scored: Scored) -> str:
    return f"{counted(scored.conflicts or 0, 'conflict')} around cycles"


def _tau(scored: Scored) -> str:
    return f"{_TAU} = {scored.score.tau:.4f}"


def _size(scored: Scored) -> str:
    taxa, p = counted(scored.score.taxa, "taxon"), scored.score.p
    return f"{taxa}; {verdicts.partitions(p)}" if p < _TOO_LONG_TO_READ else taxa
