"""The desk's map: what `analyzer.maps` describes, cut to one view at a time."""
