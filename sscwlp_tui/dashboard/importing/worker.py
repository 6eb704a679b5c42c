"""The import screen's process. It reads the data once, and gives each recipe exactly one answer.

Reading cells holds the GIL, and a query may run away; here neither can hold up the keys.
"""

from queue import SimpleQueue
from typing import Any, NoReturn

from formats.base.decoding import decode
from formats.base.files import label, read_bytes
from formats.base.notes import Log, located
from formats.instances.recipes.data import Data
from formats.instances.recipes.document import Recipe, open_questions, parse_recipe
from formats.instances.recipes.draft import draft
from formats.instances.recipes.evaluation import Fault, evaluate
from formats.instances.recipes.reading import recipe_data
from formats.instances.standard.columns import COLUMNS, kind_of
from sscwlp import InputError
from sscwlp_tui.dashboard.child.pipes import ParentLink
from sscwlp_tui.dashboard.importing.editor import ROLES
from sscwlp_tui.dashboard.importing.messages import Opened, RecipeTrial
from sscwlp_tui.dashboard.runs.files import TableSource


def main() -> NoReturn:
    """Serve the dashboard until it goes away."""
    orders: SimpleQueue[Any] = SimpleQueue()
    link = ParentLink()
    link.listen(orders.put)
    source = orders.get()
    with link.reporting_failure():
        data, opened = _open(source)
        link.send(opened)
    while True:
        recipe = orders.get()
        with link.reporting_failure():
            link.send(_try(recipe, data, source))


def _open(source: TableSource) -> tuple[Data, Opened]:
    if source.is_recipe:
        with located(label(source.path)):
            text = decode(read_bytes(source.path), label(source.path), Log())
            recipe, questions = parse_recipe(text), list(map(Fault.of, open_questions(text)))
            data = recipe_data(recipe, source.path, source.options, Log())
    else:
        data = Data([source.path], source.options)
        drafted = draft(data, source.path.name)
        recipe, questions = drafted.recipe, drafted.questions
    questions = [_with_key(question, recipe) for question in questions]
    given = {"encoding": source.options.encoding, "decimal": source.options.decimal}
    recipe |= {key: value for key, value in given.items() if value is not None}
    return data, Opened(data.paths, recipe, questions, data.previews())


def _with_key(question: Fault, recipe: Recipe) -> Fault:
    """A question that quotes the column of just one figure is about that figure."""
    keys = [
        (role, key)
        for role in ROLES
        if isinstance(recipe.get(role), dict)
        for key, value in recipe[role].items()
        if key in COLUMNS[role] and kind_of(key) == "number" and f"'{value}'" in question.message
    ]
    return Fault(*keys[0], question.message) if question.section is None and len(keys) == 1 else question


def _try(recipe: Recipe, data: Data, source: TableSource) -> RecipeTrial:
    found = evaluate(recipe, data)
    faults = found.faults
    if found.instance is not None:
        try:
            _ = source.adjust(found.instance).lanes
        except InputError as error:
            faults = [Fault("settings", None, str(error))]
    notes = sorted((note for note in found.notes if not note.routine), key=lambda note: not note.warning)
    return RecipeTrial(data.previews(recipe.get("tables")), found.sections, faults, list(map(str, notes)))


if __name__ == "__main__":
    main()
