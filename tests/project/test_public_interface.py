"""The public functions say what they take and give, and their examples are true."""

import doctest
import inspect
import re

import gou_core as gou


def test_the_errors_can_be_caught_as_the_docs_say():
    assert issubclass(gou.AmbiguityError, gou.InputError)
    assert issubclass(gou.InputError, ValueError)


def functions_and_methods():
    fit = gou.detect(gou.load_example("tbill"))
    things = {name: getattr(gou, name) for name in gou.__all__}
    yield from (thing for thing in things.values() if inspect.isfunction(thing))
    for kind in (
        gou.Fit,
        gou.Study,
        gou.Monitor,
        gou.Outlook,
        gou.Common,
        type(fit.diagnostics()),
        type(fit.significance(replicates=19)),
    ):
        methods = inspect.getmembers(kind, inspect.isfunction)
        yield from (method for name, method in methods if not name.startswith("_"))


def test_docstrings_name_every_parameter():
    for function in functions_and_methods():
        signature, text = inspect.signature(function), inspect.getdoc(function)
        listed = re.findall(r"^(\w[\w, ]*) : ", text.partition("Parameters\n")[2], re.MULTILINE)
        listed += re.findall(r"`(\w+)`", text)
        missing = signature.parameters.keys() - {"self", *", ".join(listed).split(", ")}
        assert not missing, function


def test_the_docstrings_examples_give_what_they_show():
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    for function in functions_and_methods():
        for example in finder.find(function, globs={"gou": gou}):
            runner.run(example)
    assert (runner.failures, runner.tries > 3) == (0, True)
