"""The piece of metal: its settings, its working flanks, and the bore, keyway, hub and holes."""
