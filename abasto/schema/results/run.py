"""What a run says about itself."""

from abasto.schema.columns import derived
from abasto.schema.model import Kind
from abasto.schema.results.columns import CELL, ITEM, MESSAGE, result

PROBLEMS = result(
    "problems",
    "The warnings and notices of each version.",
    derived(Kind.TEXT, "severity", "warning or notice."),
    derived(Kind.TEXT, "file", "The file."),
    derived(Kind.TEXT, "sheet", "The sheet."),
    derived(Kind.INTEGER, "row", "The row that the planner sees."),
    derived(Kind.TEXT, "column", "The header that the planner typed."),
    derived(Kind.TEXT, "value", "The cell's content."),
    *MESSAGE,
    derived(Kind.TEXT, "wording", "A code that the problems of one kind share."),
    derived(Kind.TEXT, "subject", "The item, order or other name that it is about."),
    derived(Kind.INTEGER, "stands_for", "1, or the rows that it sums up."),
)

CHECKS = result(
    "checks",
    "Each expectation that validation ran.",
    derived(Kind.TEXT, "table", "The input table."),
    derived(Kind.TEXT, "column", "The column, where it is about one."),
    derived(Kind.TEXT, "expectation", "The rule."),
    derived(Kind.FLAG, "success", "Whether every row met it."),
    derived(Kind.INTEGER, "failures", "Rows that did not."),
)

CHANGES = result(
    "changes",
    "What differs from the previous version in the periods that both cover, the most money first.",
    derived(
        Kind.TEXT,
        "kind",
        "input for a cell of the case, plan for a decision, total for a sum of money.",
    ),
    *CELL,
    derived(Kind.TEXT, "before", "The previous version's value. Null if it had none."),
    derived(Kind.TEXT, "after", "This version's value. Null if it has none."),
    derived(Kind.NUMBER, "difference", "After minus before, for numbers."),
    derived(Kind.NUMBER, "amount", "The money at stake in the change. An estimate, but in totals."),
)

UNIT_SIZES = result(
    "unit_sizes",
    "Each unit in which a row of the inputs gives an item, and what it holds.",
    ITEM,
    derived(Kind.TEXT, "unit", "The unit, spelt as in that row."),
    derived(Kind.NUMBER, "size", "How many of the item's own unit it holds."),
)

TABLES = (
    PROBLEMS,
    CHECKS,
    CHANGES,
    UNIT_SIZES,
)
