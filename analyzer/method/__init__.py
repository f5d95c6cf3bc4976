"""The method: one numbered module or folder a stage, in the order in which they run.

`analyzer/chain.py` calls them, and `docs/method.md` has a section for each. `ledger.py` is the
account that they all keep.
"""
