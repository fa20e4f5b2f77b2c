"""Every word that a planner reads exists in English and in Spanish."""

import ast
import gc
import importlib
import pkgutil
import re
from pathlib import Path
from string import Formatter

import pytest
from jinja2 import Environment, nodes

import abasto
from abasto.forecast.names import NAMES
from abasto.messages.language import Message, Text
from abasto.report import labels
from abasto.schema import INPUTS, Kind, supply
from abasto.schema.economics import COST_CATEGORIES
from abasto.schema.results.explanation import INDICATOR_NAMES
from abasto.schema.settings import KEYS

PACKAGES = ("abasto", "expectations", "flows", "tasks")
ROOT = Path(abasto.__file__).parent.parent
# Spelt alike in both languages.
SAME = {"no", "total", "base", "error", "beta", "decimal", "tsb", "arima", "theta", "abasto"}
SAME |= {"holt", "winters", "croston", "sba", "prefect", "excel", "utc"}
ENGLISH = {"the", "and", "is", "of", "with", "from", "than", "that", "not", "each", "for", "are"}


def words(text):
    """Outside the blanks, and apart from names in code such as service_level or --set."""
    prose = " ".join(literal for literal, *_ in Formatter().parse(text))
    return {word.lower() for word in re.findall(r"(?<![\w/-])[^\W\d_]{2,}(?![\w=])", prose)}


def blanks(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}


def fault(en, es):
    if en.strip() and not es.strip():
        return "no Spanish"
    if es.strip() and not en.strip():
        return "no English"
    if blanks(en) != blanks(es):
        return "different blanks"
    if (words(en) == words(es) and words(en) - SAME) or len(words(es) & ENGLISH) > 1:
        return "not translated"
    return None


def faults(pairs):
    return sorted((found, en, es) for en, es in set(pairs) if (found := fault(en, es)))


@pytest.mark.parametrize(
    ("en", "es", "expected"),
    [
        ("Buy {item}", "Compre {item}", None),
        ("{a}: {b}", "{a}: {b}", None),
        ("Buy {item}", " ", "no Spanish"),
        ("Buy {item}", "Buy {item}.", "not translated"),
        ("Buy the item from them", "Compre the item from them", "not translated"),
        ("Buy {item}", "Compre {articulo}", "different blanks"),
        ("Pay {x:money}", "Pague {x}", "different blanks"),
    ],
)
def test_the_check_tells_a_translation_from_the_lack_of_one(en, es, expected):
    assert fault(en, es) == expected


def test_every_text_is_translated():
    for package in map(importlib.import_module, PACKAGES):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
    # The collector also finds those inside dictionaries, tuples and dataclasses.
    texts = [(thing.en, thing.es) for thing in gc.get_objects() if type(thing) is Text]
    written = list(_written("Text"))
    assert len(texts) > 300
    assert faults([*texts, *written]) == []


def test_every_message_written_in_the_source_is_translated():
    assert faults(_written("Message")) == []


def _written(kind):
    """Those spelt out in the source, even inside a function that no import runs."""
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", None) == kind:
                given = [arg.value for arg in call.args if isinstance(arg, ast.Constant)]
                if len(given) == 2:
                    yield tuple(given)


def test_every_table_column_and_setting_has_a_spanish_name_and_description():
    tables = [table for table in INPUTS.values() if not table.derived]
    declared = [*tables, *KEYS, *(column for table in tables for column in table.typed)]
    assert [thing.name for thing in declared if not thing.spanish] == []
    assert faults((thing.about.en, thing.about.es) for thing in declared) == []


def test_the_templates_have_no_words_of_their_own():
    templates = list((ROOT / "abasto/report/assets").glob("*.html"))
    assert templates
    for path in templates:
        tree = Environment().parse(path.read_text(encoding="utf-8"))
        markup = " ".join(part.data for part in tree.find_all(nodes.TemplateData))
        spoken = re.findall(r'(?:title|alt|aria-label)="([^"]*)"', markup)
        assert words(" ".join([re.sub(r"<[^>]*>", " ", markup), *spoken])) == set(), path.name


def test_every_code_in_the_results_has_a_label():
    assert {category.en for category in COST_CATEGORIES} == set(labels.CATEGORIES)
    assert set(NAMES) <= set(labels.METHODS)
    figures = {
        f"{table.name}.{column.name}"
        for table in supply.TABLES
        for column in table.columns
        if column.kind is Kind.NUMBER
    }
    assert figures - set(labels.FIGURES) == set()
    assert all(isinstance(name, Message) for name in INDICATOR_NAMES.values())
    assert faults((name.en, name.es) for name in INDICATOR_NAMES.values()) == []
