"""Decide which networks a picture shows, and give each its titles, marks and labels."""

from dataclasses import replace

from orient_search.errors import UsageError
from orient_search.fitting.results import Estimate
from orient_search.limits import check_plot_size
from orient_search.placements.orientation import Orientation
from orient_search.report.pictures.layout import pairing
from orient_search.report.pictures.layout.arranging import Arranger
from orient_search.report.pictures.plots import annotating, clades, fitted, titles
from orient_search.report.pictures.plots.style import PlotStyle
from orient_search.report.pictures.plots.subjects import Request, Subject
from orient_search.search.solution import Scored, Solution


def drawn_network(request: Request) -> Orientation:
    result, rank = request.result, request.rank
    ranking = [result] if isinstance(result, Scored) else result.ranking
    if not 1 <= rank <= len(ranking):
        raise UsageError(f"rank must be from 1 to {len(ranking):,}, the length of the ranking")
    check_plot_size(len(ranking[0].orientation.skeleton.names))
    return ranking[rank - 1].orientation


def subjects_of(
    request: Request, style: PlotStyle, notes: list[str], *, one_panel: bool = False
) -> list[Subject]:
    """The panels: the input, if it is drawn, and the answer. The layout must not be `auto`."""
    result = request.result
    if isinstance(result, Estimate):
        return _of_estimate(result, request.rank, style, notes, one_panel=one_panel)
    if isinstance(result, Solution):
        subjects = _of_solution(result, request, style, notes, one_panel=one_panel)
    else:
        subjects = [_alone(result.orientation, style)]
        subjects[0].titles = titles.of_score(result, style)
    if request.clades:
        clades.mark(subjects[0], request.clades, style, notes)
        subjects[0].titles = titles.of_clades(request.clades, style)
    for subject in subjects:
        annotating.annotate(subject, style)
    if style.branch_lengths and subjects[0].lengths is None:
        notes.append("the picture is not to scale, as the network has no branch lengths")
    return subjects


def _of_solution(
    solution: Solution, request: Request, style: PlotStyle, notes: list[str], *, one_panel: bool
) -> list[Subject]:
    answer, own = solution.ranking[request.rank - 1], solution.own
    differs = own is not None and (
        bool(solution.moved)
        if request.rank == 1
        else own.orientation.hybrids != answer.orientation.hybrids
    )
    roots = _roots_of(answer, solution)
    if own and differs and style.show_input and not (one_panel or request.costs):
        pair = pairing.with_one_root(own.orientation, answer.orientation, roots)
        before, after = subjects = _side_by_side(pair, style, notes)
        before.titles = titles.of_input(solution, own, style)
        after.titles = titles.of_answer(solution, request.rank, style, "beside")
        _tell_of_rerooting(before, own, "the input", "another root", style, notes)
    else:
        root = own.orientation.root if own and own.orientation.root in roots else None
        orientation = answer.orientation if root is None else replace(answer.orientation, root=root)
        subjects = [after := _alone(orientation, style)]
        place: titles.InputPlace = "hidden" if differs else "same"
        after.titles = titles.of_answer(solution, request.rank, style, place)
    is_at_input = own and own.orientation.root == after.orientation.root
    whose = "the input's root" if is_at_input else "another root"
    _tell_of_rerooting(after, answer, "the answer", whose, style, notes)
    if request.costs:
        annotating.mark_costs(after, solution)
    elif solution.findings:
        for subject in subjects:
            annotating.mark_evidence(subject, solution)
    elif style.ties and solution.proven and request.rank == 1:
        annotating.mark_ties(after, solution)
    if own and (request.costs or (differs and style.show_input and one_panel)):
        after.marked["input hybrid"] = [vertex for vertex, _ in own.orientation.hybrids]
    return subjects


def _of_estimate(
    estimate: Estimate, rank: int, style: PlotStyle, notes: list[str], *, one_panel: bool
) -> list[Subject]:
    answer, own = estimate.ranking[rank - 1], estimate.own
    drawn = fitted.with_numbers(answer)
    if own and fitted.differs(own, answer) and style.show_input and not one_panel:
        pair = fitted.with_numbers(own), drawn
        if own.orientation.skeleton is answer.orientation.skeleton:
            roots = {drawn.root} if estimate.constraints else pairing.possible_roots(drawn)
            pair = pairing.with_one_root(*pair, roots)
        subjects = _side_by_side(pair, style, notes)
        subjects[0].titles = fitted.input_titles(estimate, own, style)
        fitted.without_estimates(subjects[0], style)
    else:
        subjects = [_alone(drawn, style)]
    subjects[-1].titles = fitted.answer_titles(estimate, rank, style, is_beside=len(subjects) > 1)
    if rank == 1:
        fitted.with_estimates(subjects[-1], estimate, style)
    else:
        fitted.without_estimates(subjects[-1], style)
    return subjects


def _roots_of(answer: Scored, solution: Solution) -> set[int]:
    """The roots that keep a placement's hybrids and score, and meet the constraints."""
    orientation = answer.orientation
    if answer is solution.best:
        return {orientation.root, *(orientation.skeleton.number[v] for v in solution.tied_roots)}
    return {orientation.root} if solution.constraints else pairing.possible_roots(orientation)


def _tell_of_rerooting(
    subject: Subject, scored: Scored, name: str, whose: str, style: PlotStyle, notes: list[str]
) -> None:
    if subject.orientation.root != scored.orientation.root:
        notes.append(f"the picture shows {name} from {whose}, with the same hybrids and score")
        if style.title is True:
            captions = (*subject.titles.captions, f"drawn from {whose}, which ties")
            subject.titles = subject.titles._replace(captions=captions)


def _alone(orientation: Orientation, style: PlotStyle) -> Subject:
    arranger = Arranger(orientation, is_round=style.layout == "circular")
    # The layered layout finds its own order, and only starts from this one.
    arrangement = arranger.arrange(effort=style.layout != "layered")
    return Subject(orientation, arrangement)


def _side_by_side(
    pair: tuple[Orientation, Orientation], style: PlotStyle, notes: list[str]
) -> list[Subject]:
    if style.layout == "layered":
        arrangements = tuple(Arranger(each).arrange(effort=0) for each in pair)
    elif pairing.disagreement(*(arrangements := pairing.arrange_alike(*pair))):
        notes.append("the picture's two networks have their taxa in different orders")
    return list(map(Subject, pair, arrangements))
