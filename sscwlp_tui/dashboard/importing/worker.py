"""The import screen's process. It reads the data once, and answers each recipe with one `Trial` or `Failure`.

Reading cells holds the GIL, and a query may run away; here neither can hold up the keys.
"""

from queue import SimpleQueue
from typing import Any, NoReturn

from formats.base.decoding import decode
from formats.base.files import label, read_bytes
from formats.base.notes import Log, located
from formats.instances.recipes.data import Data
from formats.instances.recipes.document import Recipe, parse_recipe
from formats.instances.recipes.evaluation import Fault, evaluate
from formats.instances.recipes.reading import recipe_data
from sscwlp import InputError
from sscwlp_tui.dashboard.child.pipes import ParentLink
from sscwlp_tui.dashboard.importing.messages import Opened, Trial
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
    questions: list[Fault] = []
    if source.is_recipe:
        with located(label(source.path)):
            recipe = parse_recipe(decode(read_bytes(source.path), label(source.path), Log()))
            data = recipe_data(recipe, source.path, source.options, Log())
    else:
        data = Data([source.path], source.options)
        recipe, questions = {"data": source.path.name}, []
    given = {"encoding": source.options.encoding, "decimal": source.options.decimal}
    recipe |= {key: value for key, value in given.items() if value is not None}
    return data, Opened(data.paths, recipe, questions, data.previews())


def _try(recipe: Recipe, data: Data, source: TableSource) -> Trial:
    found = evaluate(recipe, data)
    faults = found.faults
    if found.instance is not None:
        try:
            _ = source.adjust(found.instance).lanes
        except InputError as error:
            faults = [Fault("settings", None, str(error))]
    notes = sorted((note for note in found.notes if not note.routine), key=lambda note: not note.warning)
    return Trial(recipe, data.previews(recipe.get("tables")), found.sections, faults, list(map(str, notes)))


if __name__ == "__main__":
    main()
