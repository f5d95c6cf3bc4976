"""G-NetTrack. Level is RSRP on 4G and 5G rows alone, and the PCI is in PSC.

On 5G rows in non-standalone mode, the second cell is the LTE anchor.
"""

from analyzer.logs.dialect import Dialect, cells

GNETTRACK = Dialect(
    "G-NetTrack",
    marks="networktech|networkmode level|rsrp timestamp qual|rsrq|operatorname|cellid|psc",
    cells=(
        cells(
            "level rsrp",
            technology="networktech networkmode",
            pci="psc pci",
            arfcn="arfcn",
            band="band",
        ),
        cells("secondcellrsrp", "LTE", pci="secondcellpsc", arfcn="secondcellarfcn"),
        cells(
            r"nrxlev(\d+)",
            technology="ntech{} networktech",
            pci="npsc{} npci{} ncell{}",
            arfcn="narfcn{}",
        ),
    ),
    columns={"speed_kmh": "speed"},
    may_end_before=r"ntech\d+",
)
