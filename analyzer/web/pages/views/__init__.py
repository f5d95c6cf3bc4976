"""One module a group of pages. Who may open each is stated in `analyzer.web.serving.urls`."""
