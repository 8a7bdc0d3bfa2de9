"""Machine-neutral mill and wire paths, and the measure of what they cut."""
