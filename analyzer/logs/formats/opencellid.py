"""OpenCelliD's measurements. `act` is the technology, and `rating` the accuracy of the fix."""

from analyzer.logs.dialect import Dialect, cells

OPENCELLID = Dialect(
    "OpenCelliD measurements",
    marks="measuredat act signal rating",
    cells=(cells("signal", technology="act", pci="pci psc", mcc="mcc", cell_id="cellid"),),
    columns={"accuracy_m": "rating"},
)
