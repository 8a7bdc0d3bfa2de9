"""The toleranced drawing. It is laid out once, as marks on paper, and written as DXF and PDF."""

from camcore.model import Model
from camcore.part.part import Part


def drawing_files(model: Model, part: Part) -> dict[str, bytes]:
    """The drawing of one of a model's parts, by file extension: "dxf" and "pdf"."""
    from camcore_exports.drawing.layout import lay_out
    from camcore_exports.drawing.to_dxf import dxf_bytes
    from camcore_exports.drawing.to_pdf import pdf_bytes

    sheets = lay_out(model, part)
    return {"dxf": dxf_bytes(sheets), "pdf": pdf_bytes(sheets)}
