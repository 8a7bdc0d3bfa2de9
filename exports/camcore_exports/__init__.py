"""Everything that camcore writes without a CAD kernel: DXF, machine programs and tables."""

__all__: list[str] = []
