"""Network Survey for Android: one file a technology."""

from analyzer.logs.dialect import Dialect, cells

_COLUMNS = {"pci": "pci", "mcc": "mcc", "serving": "servingcell"}

NETWORK_SURVEY = Dialect(
    "Network Survey",
    marks="devicetime narfcn|earfcn",
    cells=(
        cells(
            "ssrsrp",
            "NR",
            arfcn="narfcn",
            cell_id="nci",
            rsrq_db="ssrsrq",
            sinr_db="sssinr",
            **_COLUMNS,
        ),
        cells(
            "rsrp",
            "LTE",
            arfcn="earfcn",
            bandwidth_mhz="ltebandwidth",
            cell_id="eci",
            rsrq_db="rsrq",
            **_COLUMNS,
        ),
    ),
)
