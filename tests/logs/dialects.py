"""Writers of made-up logs in each dialect, with the decoy columns that real exports have."""

import datetime
from typing import NamedTuple

from tests.logs.helpers import table

SUMMER = datetime.timezone(datetime.timedelta(hours=2))
CHANNELS = {"NR": (640032, 3600.48), "LTE": (43190, 3560.0)}


class Reading(NamedTuple):
    time: datetime.datetime
    lat: float
    lon: float
    pci: int
    level: float

    @property
    def local(self):
        return self.time.astimezone(SUMMER)


def plain(readings):
    return table(
        "time,lat,lon,technology,frequency_mhz,pci,beam,quantity,level",
        *(
            f"{r.time:%Y-%m-%dT%H:%M:%SZ},{r.lat},{r.lon},NR,3600.48,{r.pci},,ss_rsrp_dbm,{r.level}"
            for r in readings
        ),
    )


def common_names(readings):
    return table(
        "Date;Time;Longitude;Latitude;NR-ARFCN;Physical Cell ID;RSSI (dBm);SS-RSRP (dBm);CSI-RSRP",
        *(
            f"{r.local:%d.%m.%Y;%H:%M:%S};"
            + f"{r.lon};{r.lat};640032;{r.pci};-50;{r.level};-60".replace(".", ",")
            for r in readings
        ),
    )


def numbered(readings):
    return table(
        "Time,Lat,Lon,EARFCN,PCI_1,PCI_2,RSRP_1,RSRP_2",
        *(
            f"{r.local:%Y-%m-%d %H:%M:%S},{r.lat},{r.lon},43190,,{r.pci},,{r.level}"
            for r in readings
        ),
    )


def sigcap(readings):
    return table(
        "sigcap_ver,timestamp,latitude,longitude,hor_acc,cellBandwidths,lte/nr,pci,"
        "lte-earfcn/nr-arfcn,freq*,bandwidth,rsrp,rsrq,",
        *(
            f'46,{r.local:%Y-%m-%dT%H:%M:%S.000%z},{r.lat},{r.lon},4.5,"[20000,20000]",nr,{r.pci},'
            f"640032,3600.48,NaN,{r.level},-11,"
            for r in readings
        ),
    )


def sigcap_wide(readings):
    return table(
        "sigcap_version,timestamp,latitude,longitude,lte_primary_pci,lte_primary_earfcn,"
        "lte_primary_rsrp_dbm,nr_first_pci,nr_first_arfcn,nr_first_freq_mhz*,"
        "nr_first_ss_rsrp_dbm,nr_first_csi_rsrp_dbm,nr_other1_pci,nr_other1_ss_rsrp_dbm",
        *(
            f"50,{r.local:%Y-%m-%dT%H:%M:%S.000%z},{r.lat},{r.lon},NaN,NaN,NaN,{r.pci},640032,"
            f"3600.48,{r.level},-60,NaN,NaN"
            for r in readings
        ),
    )


def _romes(columns, cells, readings):
    pad = ";" * (4 + columns.count(";") + 1)
    return table(
        f'"Comment:\tMade up, Østfold"{pad}\n"Time Zone:\t\tW. Europe Standard Time"{pad}\n'
        f"Frequency;Level{pad[1:]}\n"
        + f"3400000000;2.0{pad[1:]}\n" * 3
        + f"Date;Time;UTC;Latitude;Longitude;{columns}",
        *(
            f"{r.local.day}.{r.local.month}.{r.local:%Y;%H:%M:%S}.000;1771225111;{r.lat};{r.lon};"
            + cells.format(r=r)
            for r in readings
        ),
    )


def romes_nr(readings):
    columns = "NR-ARFCN;SSRef;PCI;SSB Idx;SSB-RSSI;SSS-RSRP;SSS-RePower;MCC;PSS-RSRP"
    return _romes(columns, "640032;3600480000;{r.pci};1;-50;{r.level};-51;240;-52", readings)


def romes_lte(readings):
    columns = "EARFCN;Frequency;PCI;MCC;MNC;BW;Power;RSRP"
    return _romes(columns, "43190;3560000000;{r.pci};240;1;20;-50;{r.level}", readings)


def qualipoc(readings):
    names = ("Bandwidth DL", "SS-RSRP", "PCI / SSB", "BLER", "RSRP", "PCI", "BLER")
    return table(
        f"Time,Technology,{','.join(n + chr(0x200B) + ' (PCell)' for n in names)},Lat,Long,Level",
        *(
            f"{r.local:%Y-%m-%d %H:%M:%S}.000,LTE,58.32,{r.level},{r.pci}/2,0,-61,42,0,"
            f"{r.lat},{r.lon},0"
            for r in readings
        ),
    )


def nemo_csv(readings):
    return table(
        "Time,Latitude,Longitude,Physical cell identity (NR SpCell),RSRQ (NR SpCell),"
        "RSRP (NR SpCell),Beam index (NR SpCell)",
        *(f"{r.local:%H:%M:%S}.000,{r.lat},{r.lon},{r.pci},-11,{r.level},3" for r in readings),
    )


def nemo_analyze(readings):
    return table(
        "Time;1. best RSRP;BI;Band;Band (MHz);NR-ARFCN;PCI;_oid;Lon.;Lat.",
        *(
            f"{r.local:%Y-%m-%d %H:%M:%S};"
            + f"{r.level};2;NR n78;3500;640032;{r.pci};1;{r.lon};{r.lat}".replace(".", ",")
            for r in readings
        ),
    )


def _nmf(record, readings):
    start = readings[0].local
    return table(
        f'#PRODUCT,,,"MADE UP","1"\n#UT,,,120,120\n#START,{start:%H:%M:%S}.000,,"{start:%d.%m.%Y}"',
        *(
            f"GPS,{r.local:%H:%M:%S}.000,,{r.lon},{r.lat},5,0,1,9,40\n" + record.format(r=r)
            for r in readings
        ),
    )


def nemo_scanner(readings):
    scan = "OFDMSCAN,{r.local:%H:%M:%S}.000,,8,5,43190,"
    return _nmf(
        f"{scan}1,6,-50,80042,1,5,{{r.pci}},1,3,{{r.level}},-9\n{scan}2,6,-50,80042,1,4,7,1,-55,-56",
        readings,
    )


def nemo_phone(readings):
    return _nmf(
        "CELLMEAS,{r.local:%H:%M:%S}.000,,8,0,1,7,0,80042,43190,{r.pci},-50,{r.level},-9", readings
    )


def tems(readings):
    ranked = [
        f"NR_Scan_{kind}_SortedBy_RSRP_{n}"
        for kind in ("PCI", "SSB_RSRP", "SSB_RSRQ")
        for n in (0, 1)
    ]
    return table(
        f"Message,Time,Longitude,Latitude,NR_Scan_NR_ARFCN,,{','.join(ranked)}",
        *(
            f"{n},{r.local:%m/%d/%Y %H:%M:%S},{r.lon},{r.lat},640032,,7,{r.pci},,{r.level},-21,-22"
            for n, r in enumerate(readings)
        ),
    )


def tems_lte(readings):
    return table(
        "Time,Date,All-Latitude,All-Longitude,Cell Identity (Cell Part),Serving Cell Identity,"
        "Serving Cell DL EARFCN,Serving Cell RSRP (dBm),Serving Cell RSRQ (dB)",
        *(
            f"{r.local:%H:%M:%S.000,%Y-%m-%d},{r.lat},{r.lon},3,{r.pci},43190,{r.level},-21"
            for r in readings
        ),
    )


def xcal(readings):
    return table(
        "TIME_STAMP,GPS Lon,GPS Lat,5G KPI PCell RF Serving PCI,5G KPI PCell RF Serving "
        "SS-RSRP [dBm],"
        "5G KPI PCell RF Serving CSI-RSRP [dBm],5G KPI PCell RF NR-ARFCN",
        *(
            f"{r.local:%Y-%m-%d %H:%M:%S.%f},{r.lon},{r.lat},{r.pci},{r.level},-60,640032"
            for r in readings
        ),
    )


def gnettrack(readings):
    return table(
        "Timestamp,Longitude,Latitude,Operator,CellID,NetworkTech,Level,Qual,LTERSSI,ARFCN,PSC",
        *(
            f"{r.local:%Y.%m.%d_%H.%M.%S},{r.lon},{r.lat},24201,11,4G,{r.level},-9,-60,43190,{r.pci},"
            for r in readings
        ),
    ).replace(",", "\t")


def gnettrack_reduced(readings):
    return table(
        "Timestamp,Longitude,Latitude,Operatorname,NetworkMode,RSRP,RSRQ,RSSI,PSC,NRxRSRP",
        *(
            f"{r.local:%Y.%m.%d_%H.%M.%S},{r.lon},{r.lat},A,5G,{r.level},-9,-,{r.pci},-60"
            for r in readings
        ),
    )


def network_survey(readings):
    return table(
        "# Made up, in the shape of Network Survey\n# CSV Version=0.4.0\n"
        "deviceTime,latitude,longitude,accuracy,mcc,mnc,narfcn,pci,ssRsrp,csiRsrp,servingCell",
        *(
            f"{r.local.isoformat()},{r.lat},{r.lon},4,242,1,640032,{r.pci},{r.level},-60,false"
            for r in readings
        ),
    )


def towercollector(readings):
    return table(
        "mcc,psc,dbm,lat,lon,accuracy,measured_at,net_type,neighboring,discovered_at,rsrp,csi_rsrp,ss_rsrp,arfcn",
        *(
            f'240,{r.pci},-60,{r.lat},{r.lon},4,"{r.time:%Y-%m-%dT%H:%M:%S}.000Z",NR,false,'
            f'"2025-01-01T00:00:00.000Z",,-60,{r.level},640032'
            for r in readings
        ),
    )


def opencellid(readings):
    return table(
        "mcc,mnc,lac,cellid,lat,lon,signal,measured_at,rating,speed,direction,act,ta,psc,tac,pci",
        *(
            f"240,1,5,77,{r.lat},{r.lon},{r.level},{r.time.timestamp():.0f}000,3.0,9.5,0,NR,1,,5,"
            f"{r.pci}"
            for r in readings
        ),
    )


_OSLO = {"timezone": "Europe/Oslo"}
_GIVEN = _OSLO | {"frequency_mhz": 3600.48}

DIALECTS = {
    plain: ("plain log", "NR", {}),
    common_names: ("table with common column names", "NR", _OSLO),
    numbered: ("table with numbered cells", "LTE", _OSLO),
    sigcap: ("SigCap", "NR", {}),
    sigcap_wide: ("SigCap", "NR", {}),
    romes_nr: ("R&S ROMES, NR", "NR", {}),
    romes_lte: ("R&S ROMES, LTE", "LTE", {}),
    qualipoc: ("R&S QualiPoc", "NR", _GIVEN),
    nemo_csv: ("Keysight Nemo CSV", "NR", _GIVEN | {"date": "2026-05-24"}),
    nemo_analyze: ("Keysight Nemo CSV", "NR", _OSLO),
    nemo_scanner: ("Keysight Nemo .nmf", "LTE", {}),
    nemo_phone: ("Keysight Nemo .nmf", "LTE", {}),
    tems: ("TEMS-style export", "NR", _OSLO),
    tems_lte: ("TEMS-style export", "LTE", _OSLO),
    xcal: ("XCAL", "NR", _OSLO),
    gnettrack: ("G-NetTrack", "LTE", _OSLO),
    gnettrack_reduced: ("G-NetTrack", "NR", _GIVEN),
    network_survey: ("Network Survey", "NR", {}),
    towercollector: ("TowerCollector", "NR", {}),
    opencellid: ("OpenCelliD measurements", "NR", {"frequency_mhz": 3600.48}),
}
"""For each writer: the format's name, its technology, and what a user must say."""

START = datetime.datetime(2026, 5, 24, 21, 59, 58, tzinfo=datetime.UTC)
"""Two seconds before midnight in Oslo."""

THREE = [
    Reading(START, 59.0309, 11.4405, 200, -101.2),
    Reading(START + datetime.timedelta(seconds=1), 59.0308, 11.4406, 31, -88.0),
    Reading(START + datetime.timedelta(seconds=3), 59.0307, 11.4407, 200, -96.4),
]
"""What the fixtures hold."""
