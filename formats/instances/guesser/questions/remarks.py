"""Free text, such as a footnote, that states a scale or a rule. It sets neither."""

import re

from formats.base.notes import Log, shown
from formats.instances.guesser.figures import FigureReader, ReadFigure
from formats.instances.guesser.words.headers import parse_header
from formats.instances.guesser.words.scales import caption_scale

_STATED_RULE = re.compile(
    r"\b(?:at (?:most|least)|no more than|exactly|up to) (?:\d+|one|two|three) "
    r"(?:of|\w* ?(?:wareh|dc|depot|site|facil))"
    r"|\bmust (?:stay|remain|be (?:open|kept|closed))|(?:by|from) (?:a single|only one)|single[ -]sourc",
    re.IGNORECASE,
)
_STATED_SCALE = re.compile(r"\bin\W+(?:\w{3}\W+)?(?:thousand|million|lakh|crore|0{3})|[(\[]", re.IGNORECASE)


def question_remarks(figures: FigureReader, log: Log) -> None:
    for place, text in figures.remarks:
        if caption_scale(text) != 1:
            _question_scale(place, text, figures.read, log)
        elif _STATED_RULE.search(text):
            log.warn(f"{place}: {shown(text)} seems to state a rule, but free text sets none")


def _question_scale(place: str, text: str, figures: list[ReadFigure], log: Log) -> None:
    """`All figures in thousands` does not tell the columns that it means."""
    scale, meant = caption_scale(text), parse_header(text).field
    is_settled = any(figure.header.scale == scale or figure.header.factor is not None for figure in figures)
    if is_settled or not figures or not _STATED_SCALE.search(text):
        log.warn(f"{place}: {shown(text)} scales nothing; only a header or a factor does")
        return
    near = [figure for figure in figures if figure.place == place] or figures
    usual = "demand" if meant == "quantity" else "fixed_cost"
    likely = min(near, key=lambda figure: (figure.key != meant, figure.key != usual))
    log.fault(
        f"{place}: {shown(text)} does not say which columns it scales; give each its factor, as in "
        f"{likely.option(f'x{scale:.15g}')}, or if it scales none pass {likely.option('x1')}"
    )
