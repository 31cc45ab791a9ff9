"""A file's cells as written, on which the user points at the header and the columns to read."""

from dash import html

from gou_core.io import RawGrid
from gou_core.io.tables.table import by_place
from gou_core.settings.reading import NONE
from gou_core.settings.text import Fields
from layouts import parts
from layouts.parts import Component, hint, setter

_ROLES = {"date_column": "Date", "time_column": "Time", "column": "Value"}


def pointable_grid(
    grid: RawGrid, chosen: Fields, is_reshaped: bool, which: str = "first and last"
) -> list[Component]:
    """`chosen` holds the read options that are in force, with columns named by their place."""
    as_it_stands = {"layout": "down"} if is_reshaped else {}

    def pointer(label: str, option: str, value: str, meaning: str) -> Component:
        is_chosen = chosen.get(option) == value
        undone = "" if option == "column" else NONE
        fields = {option: undone if is_chosen else value} | as_it_stands
        if option == "column":
            fields["value_column"] = ""
        pressed = str(is_chosen).lower()
        return setter(label, fields, "pointer", aria_label=meaning, aria_pressed=pressed)

    shown = len(next(iter(grid.rows.values()), []))
    head = [
        html.Th([pointer(role, key, place, f"{place}: {role}") for key, role in _ROLES.items()])
        for place in map(by_place, range(shown))
    ]
    body = [
        html.Tr(
            [
                html.Td(pointer(str(line), "header_row", str(line), f"Line {line}: header")),
                *map(html.Td, cells),
            ]
        )
        for line, cells in grid.rows.items()
    ]
    table = html.Table([html.Thead(html.Tr([html.Th("Line"), *head])), html.Tbody(body)])
    cut = f" of the first {shown} columns" if grid.width > shown else ""
    return [
        html.H3("The file as written"),
        hint(
            f"The {which} rows{cut}. Press Date, Time or Value over a column to read it so, "
            "and a line's number to make it the header."
        ),
        parts.scrolling("The file as written", table, "raw left"),
    ]
