"""Matplotlib figures. None touches pyplot or leaves matplotlib's settings changed."""
