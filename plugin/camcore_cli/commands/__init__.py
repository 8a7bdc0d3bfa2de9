"""The commands. Each module has `register(app)`, and imports slow libraries only when it runs."""
