"""What the desk keeps: its folder, its files, and the rules for changing its rows."""
