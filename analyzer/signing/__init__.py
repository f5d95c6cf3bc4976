"""Signatures on PDFs and bundles. Nothing here uses the network."""

import logging
import warnings

# A fault reaches the user once, in our words, and not also as a library's traceback.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())
    logging.getLogger(_library).propagate = False
warnings.filterwarnings("ignore", module=r"pyhanko|analyzer\.signing")
