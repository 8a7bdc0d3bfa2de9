"""Self-contained HTML pages: the design report, and the page that other results share."""
