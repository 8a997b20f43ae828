"""Two records side by side on a terminal, with their differences marked."""

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from fuzzydedup.api.results.differences import align_values
from fuzzydedup.cli.terminal.console import printable
from fuzzydedup.cli.terminal.tables import Breakable
from fuzzydedup.dedup.explain.evidence import Explanation
from fuzzydedup.dedup.explain.rules import deciding_rule
from fuzzydedup.errors import listed

_DIFFERS = "bold yellow"
_LONGEST = 300
_WIDEST_NAME = 18
_FEW = 8  # so many columns are all shown, though some have nothing to compare


def marked(left: str, right: str, *, gap: str = "") -> tuple[Text, Text]:
    """Both values with what differs in colour. With ``gap``, padded so that they line up."""
    one, other = Text(), Text()
    left, right = (v if len(v) <= _LONGEST else f"{v[:_LONGEST]}…" for v in (left, right))
    pieces = align_values(left, right)
    for number, (a, b, differs) in enumerate(pieces, 1):
        one.append(printable(a), _DIFFERS if differs and right else None)
        other.append(printable(b), _DIFFERS if differs and left else None)
        if number < len(pieces):
            width = max(one.cell_len, other.cell_len)
            for text in (one, other):
                text.append(gap * (width - text.cell_len), "dim")
    return one, other


def evidence_table(explanation: Explanation, left_id: str, right_id: str) -> Table:
    """Each column's two values, one above the other, with its evidence; then the total."""
    table = _table("column", f"{left_id} above {right_id}", "agreement")
    table.add_column("bits", justify="right")
    table.columns[2].max_width = _WIDEST_NAME
    filled = [item for item in explanation.evidence if item.left or item.right or item.bits]
    one_sided = [item.column for item in filled if not ((item.left and item.right) or item.bits)]
    if len(filled) > _FEW and one_sided:
        filled = [item for item in filled if item.column not in one_sided]
        table.caption = Text(printable(f"Blank in one of them: {listed(one_sided)}."), "dim")
        table.caption_justify = "left"
    for column, left, right, agreement, bits in filled:
        lines = marked(left, right, gap="·") if left != right else [Text(printable(left))]
        values = Breakable(Text("\n").join(lines))
        table.add_row(Text(printable(column)), values, Text(agreement, "dim"), _bits(bits))
    table.add_section()
    table.add_row("prior", "", Text("two rows picked at random", "dim"), _bits(explanation.prior))
    table.add_row("total", "", "", _bits(explanation.total), style="bold")
    return table


def explained(explanation: Explanation, left_id: str, right_id: str) -> Group:
    """The evidence, and the verdict in words."""
    table = evidence_table(explanation, left_id, right_id)
    rule = deciding_rule(explanation)
    verdict = rule or f"Confidence {percent(explanation.confidence)} that they are one."
    verdict += (
        f" They are {'in one cluster' if explanation.same_cluster else 'not in one cluster'}."
    )
    if explanation.rival and not rule:
        verdict += f" The likeliest other explanation: {explanation.rival}."
    return Group(table, Text(f"\n{printable(verdict)}"))


def side_by_side(
    ids: tuple[str, str], left: dict[str, str], right: dict[str, str], names: list[str], rest: int
) -> Table:
    """The values of some columns, and how many more there are."""
    table = _table("", *ids)
    table.columns[0].max_width = _WIDEST_NAME
    for column in names:
        values = marked(left[column], right[column])
        table.add_row(Text(printable(column), "dim"), *map(Breakable, values))
    if rest:
        table.add_row(Text(f"and {rest} more", "dim"))
    return table


def percent(probability: float) -> str:
    """Never quite 0 or 100, which no evidence can justify."""
    if 0.001 <= probability <= 0.999:
        return f"{probability:.1%}"
    return "over 99.9%" if probability > 0.5 else "under 0.1%"


def _table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(Text(printable(heading)), overflow="fold")
    return table


def _bits(bits: float) -> Text:
    return Text(f"{bits:+.1f}", "dim" if abs(bits) < 0.05 else "green" if bits > 0 else "red")
