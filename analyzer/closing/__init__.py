"""The close of a complaint: the same roads, before and after the change."""
