"""The accused side: which station a complaint is about, what cures it, and the reply."""
