import pandas as pd

from gou_core.io import read_bytes


def test_a_price_word_in_one_of_many_names_does_not_choose_the_column():
    names = [f"Crop {chr(65 + k)}" for k in range(25)]
    dates = pd.date_range("2024-01-01", periods=9, name="Date")

    def chosen(extra):
        columns = {
            name: [k + day**2 / 4 for day in range(9)] for k, name in enumerate([*names, extra])
        }
        return read_bytes(pd.DataFrame(columns, dates).to_csv().encode()).series.name

    assert chosen("Copper ore, delivered spot") == "Crop A"
    assert chosen("Price") == "Price"
