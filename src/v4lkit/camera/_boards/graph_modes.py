"""Chooses and sets a mode for a camera whose sensor is behind a media graph."""

from dataclasses import replace

from ...v4l2 import Size
from ...v4l2._internal import Goal, Mismatch, Pipeline
from .._negotiation import Choice, Mode, Request, negotiate, size_for, size_miss


def set_graph_mode(pipeline: Pipeline, request: Request) -> Choice:
    """Tries what is set, then the sensor's modes, and leaves the pipeline in the nearest.

    Most sensors tell their rates only for the mode that they are in, so each must be tried.
    """
    try:
        return _set_nearest(pipeline, request)
    except Mismatch:
        if not request.pixel_format:
            raise
    choice = _set_nearest(pipeline, replace(request, pixel_format=None))
    return replace(
        choice, reason=f"{choice}: no format of its source leads to {request.pixel_format}."
    )


def _set_nearest(pipeline: Pipeline, request: Request) -> Choice:
    tried: dict[Choice, Goal] = {}
    failures = []
    for goal in _goals(pipeline, request):
        try:
            choice, adjustable = _set(pipeline, goal, request)
        except Mismatch as error:
            failures.append(error)
            continue
        if not request.unmet(
            choice.pixel_format, choice.size, choice.fps if adjustable else request.fps
        ):
            return choice
        tried.setdefault(replace(choice, reason=""), goal)
    if not tried:
        raise failures[0]
    modes = [Mode(e.pixel_format, e.size, [1 / e.fps] if e.fps else []) for e in tried]
    best = negotiate(modes, replace(request, usual_size=next(iter(tried)).size))
    return _set(pipeline, tried[replace(best, reason="")], request)[0]


def _goals(pipeline: Pipeline, request: Request) -> list[Goal]:
    """The likeliest first."""
    pipeline.undo()
    goals = []
    if request.size in (None, pipeline.size):
        goals.append(Goal(request.pixel_format, keep=True))
    wanted = request.size or pipeline.source_format.size
    sizes = [size_for(offer, wanted) for offer in pipeline.source_sizes()] or [wanted]
    # A mode that covers the size can be scaled down to it.
    sizes.sort(
        key=lambda size: (
            min(size.width - wanted.width, size.height - wanted.height) < 0,
            size_miss(size, wanted),
        )
    )
    return goals + [
        Goal(request.pixel_format, size, scaled=request.size) for size in dict.fromkeys(sizes)
    ]


def _set(pipeline: Pipeline, goal: Goal, request: Request) -> tuple[Choice, bool]:
    """Starts from the pipeline as it was. Also says whether the source has a choice of rate."""
    pipeline.undo()
    fmt = pipeline.set_up(goal)
    choice, adjustable = Choice(fmt.pixel_format, Size(*fmt.size), pipeline.get_rate()), True
    if request.fps and Request(fps=request.fps).unmet(choice.pixel_format, choice.size, choice.fps):
        adjustable = pipeline.set_rate(request.fps)
        choice = replace(choice, fps=pipeline.get_rate())
    how = "as it was set" if goal.keep else "the nearest that it offers"
    source = f"{pipeline.source.pad.entity} sends {pipeline.sent}, {how}"
    return replace(choice, reason=f"{choice}: {source}."), adjustable
