"""How to cite the paper and this software. `CITATION.cff` says the same."""

from gou_core._version import __version__

_TITLE = "Estimation of multiple change points under a generalised Ornstein-Uhlenbeck framework"
_AUTHORS = "The GOU Change Points maintainers"
_YEAR = 2026

REFERENCES = (
    f"Chen, F., Mamon, R. and Davison, M. (2016). {_TITLE}. arXiv:1610.05795.",
    f"{_AUTHORS} ({_YEAR}). GOU Change Points, version {__version__}.",
)
BIBTEX = f"""@misc{{chen2016estimation,
  author = {{Chen, Fuqi and Mamon, Rogemar and Davison, Matt}},
  title = {{{{{_TITLE}}}}},
  year = {{2016}},
  howpublished = {{arXiv:1610.05795}}
}}
@misc{{gouchangepoints,
  author = {{{{{_AUTHORS}}}}},
  title = {{{{GOU Change Points}}}},
  year = {{{_YEAR}}},
  note = {{Version {__version__}}}
}}"""
