"""Plain functions from a result to a plotly figure.

They return dictionaries: plotly's own classes spend longer on validation than a search takes.
"""
