"""Made-up files in the layouts of publishers, in winter and over both clock changes."""

from dataclasses import dataclass, field
from types import SimpleNamespace

import pytest

from tests.reading.series.made_up import assert_holds, days_from, power_at, read_file

BERLIN, CHICAGO = "Europe/Berlin", "America/Chicago"
FIRST_DAYS = {
    "winter": ("2023-02-13", "2023-02-13"),
    "spring": ("2023-03-25", "2023-03-11"),
    "autumn": ("2023-10-28", "2023-11-04"),
}
"""In Europe and in America."""


@dataclass
class Layout:
    """`line` is filled with the fields of `period`. `typed` is what the file does not say."""

    header: str
    line: str
    zone: str = BERLIN
    freq: str = "h"
    typed: dict = field(default_factory=dict)
    is_zone_stated: bool = True
    scale: float = 1
    descends: bool = False


def unzoned(*given, **named):
    return Layout(*given, **named, is_zone_stated=False)


def period(start, length, value):
    wall = start.tz_localize(None)
    end = start + length
    return SimpleNamespace(
        s=start,
        e=end,
        e_on_old_clock=wall + length,
        utc=start.tz_convert("UTC"),
        utc_end=end.tz_convert("UTC"),
        iso=start.isoformat(),
        number=(start - start.normalize()) // length + 1,
        hour_ending=start.hour + 1,
        quarter=start.minute // 15 + 1,
        again=" DST" * start.fold,
        end_12=f"{end.hour % 12 or 12} {'ap'[end.hour // 12]}.m.",
        v=f"{value:.2f}",
        de=f"{value:.2f}".replace(".", ","),
        grouped=f"{value:,.0f}".replace(",", "."),
        other=("190", "1.030")[start.hour % 2],
    )


SPAN = "{s:%d.%m.%Y %H:%M} - {e_on_old_clock:%d.%m.%Y %H:%M}"
ENDS = {"stamps": "end"}
LAYOUTS = {
    "a currency, and rows shorter than the header": Layout(
        '"MTU (CET/CEST)","Price [EUR/MWh]","Currency","BZN|XX"', f'"{SPAN}","{{v}}","EUR"'
    ),
    "a bar within quotes": Layout(
        '"MTU (CET/CEST)","Area","Sequence","Price","Other price"',
        '"{s:%d/%m/%Y %T} - {e:%d/%m/%Y %T}","BZN|XX","Without Sequence","{v}",""',
    ),
    "a bar without quotes": Layout("Area,MTU (CET),Price", f"BZN|XX,{SPAN},{{v}}"),
    "the zone after each span": Layout(
        '"Area","MTU","Biomass [MW]","Coal [MW]"', f'"BZN|XX","{SPAN} (CET/CEST)","{{v}}","n/e"'
    ),
    "spans that name their clock": Layout(
        "MTU,Price", "{s:%d/%m/%Y %T (%Z)} - {e:%d/%m/%Y %T (%Z)},{v}", freq="15min"
    ),
    "each line in quotes": Layout('"Time (CET),""Load"""', f'"{SPAN},""{{v}}"""'),
    "a word in each row": Layout("timestamp,use (kWh),status", "{iso},{v},valid"),
    "energy in quarter hours": unzoned(
        "\ufeffDatum von;Datum bis;Photovoltaik [MWh]",
        "{s:%d.%m.%Y %H:%M};{e:%d.%m.%Y %H:%M};{de}",
        freq="15min",
        typed={"values": "energy"},
        scale=0.25,
    ),
    "whole thousands": unzoned(
        "Datum;Uhrzeit;Netzlast [MWh];Speicher [MWh]",
        "{s:%d.%m.%Y;%H:%M};{grouped};{other}",
        typed={"column": "Netzlast"},
        scale=1000,
    ),
    "ends, in a zone without summer time": unzoned(
        "REGION,DATE,PRICE,TYPE", "XX1,{e:%Y/%m/%d %T},{v},TRADE", "Etc/GMT-10", "30min", ENDS
    ),
    "ends on the clock of their period": unzoned(
        "", "{e_on_old_clock:%d.%m.%Y;%H:%M};{de}", freq="15min", typed=ENDS
    ),
    "ends on the new clock": unzoned("t;v", "{e:%d.%m.%Y %H:%M};{de}", freq="15min", typed=ENDS),
    "ends under the date of their start": unzoned(
        "Datum;bis;Last", "{s:%d.%m.%Y};{e_on_old_clock:%H:%M};{de}", freq="15min"
    ),
    "ends with offsets, below a table about the meter": Layout(
        "Meter;From;To\n4711;01/01/2023;31/12/2023\nHorodate;Valeur",
        "{e:%FT%T%z};{v}",
        freq="30min",
        typed=ENDS,
    ),
    "hour ending": unzoned(
        "HourEnding,NORTH", "{s:%m/%d/%Y} {hour_ending:02}:00{again},{v}", CHICAGO
    ),
    "hour ending, in a column of its own": unzoned(
        "Date,Hour Ending,Load,Flag", "{s:%m/%d/%Y},{hour_ending},{v},N", CHICAGO
    ),
    "hour ending and quarter": unzoned(
        "DeliveryDate,DeliveryHour,DeliveryInterval,Point,Price",
        "{s:%m/%d/%Y},{hour_ending},{quarter},HUB,{v}",
        CHICAGO,
        "15min",
    ),
    "hour ending, in words": unzoned(
        "Region,Timestamp (Hour Ending),Demand (MWh)",
        "XX,{e.month}/{e.day}/{e.year} {end_12} {e:%Z},{v}",
        "America/Los_Angeles",
    ),
    "three ways to tell the end": Layout(
        "Area,Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour,Demand",
        "XX,{s:%m/%d/%Y},{number},{e:%m/%d/%Y %I:%M:%S %p},{utc_end:%m/%d/%Y %I:%M:%S %p},{v}",
        CHICAGO,
        typed={"column": "Demand"},
    ),
    "the end before the start": Layout(
        "PeriodEnd,PeriodStart,Period,Ghi", "{utc_end:%FT%TZ},{utc:%FT%TZ},PT30M,{v}", freq="30min"
    ),
    "date, start and end below an address": unzoned(
        'Name,A PERSON\nAddress,"1 Road, Town"\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST',
        "Electric usage,{s:%F,%H:%M,%H}:59,{v},kWh,$0.08",
        "America/Los_Angeles",
    ),
    "period numbers": unzoned(
        "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND",
        "{s:%d-%b-%Y},{number},{v}",
        "Europe/London",
        "30min",
    ),
    "period numbers under a foreign header": unzoned(
        "Dag;Kwartier;Prijs", "{s:%d-%m-%Y};{number};{de}", freq="15min"
    ),
    "hours counted through the day": unzoned("Data;Ora;Prezzo", "{s:%Y%m%d};{number};{de}"),
    "spans of hours": unzoned(
        "Prices in EUR/MWh\nDate,Hours,SYS",
        "{s:%d-%m-%Y,%H}\xa0-\xa0{e_on_old_clock:%H},{v}",
        "Europe/Oslo",
    ),
    "stamps as digits": unzoned(
        "STATION;MESS_DATUM;QN;TT;eor",
        "       9999;{s:%Y%m%d%H};    3; {v};eor",
        "UTC",
        typed={"column": "TT"},
    ),
    "stamps as digits, with minutes": unzoned("when,v", "{s:%Y%m%d%H%M},{v}", freq="10min"),
    "seconds since 1970": Layout("unix_time,v", "{utc.value!s:.10},{v}"),
    "date and hour in parts": Layout(
        "-BEGIN HEADER-\nDates (month/day/year): 01/01/2023 through 12/31/2023 in UTC\n"
        "Missing: -999\n-END HEADER-\nYEAR,MO,DY,HR,WS50M",
        "{utc.year},{utc.month},{utc.day},{utc.hour},{v}",
    ),
    "parts, with the offset in a table above": Layout(
        "Source,Latitude,Time Zone,Elevation,Local Time Zone\nMade up,40.5,-7,1525,-6\n"
        "Year,Month,Day,Hour,Minute,GHI",
        "{s.year},{s.month},{s.day},{s.hour},30,{v}",
        "Etc/GMT+7",
    ),
    "parts parted by blanks": unzoned(
        "#YY  MM DD hh mm WSPD", "{s:%Y %m %d %H %M}  {v}", "UTC", "10min"
    ),
    "parts from the hour up, under a rule": unzoned(
        f"{'-' * 60} Data\nHour,Day,Month,Year,Rain\n{'-' * 24}", "{s:%H,%d,%m,%Y},{v}"
    ),
    "parts without a header": unzoned(
        "PLACE,made up,45.0,8.0\nPERIODS,1,1",
        "{s.year},{s.month},{s.day},{hour_ending},60,A7?0,{v},9999",
        "Etc/GMT-1",
        typed={"column": "column 7"},
    ),
    "the hour as 0100": unzoned(
        "Date,Hour,Sun", "{s:%m/%d/%Y},{hour_ending:02}00,{v}", "Etc/GMT+8", typed=ENDS
    ),
    "a zone that could be cut short": Layout("time (Etc/GMT+5),load", "{s:%F %R},{v}", "Etc/GMT+5"),
    "a zone within a header": Layout(
        "HourUTC;HourDK;PriceArea;SpotPriceEUR",
        "{utc:%F %T};{s:%F %T};DK1;{de}",
        descends=True,
    ),
    "a zone in a table above": Layout(
        "latitude,longitude,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "50.0,8.0,0,GMT,GMT\n\ntime,wind (km/h)",
        "{utc:%FT%R},{v}",
    ),
    "an offset above that holds all year, beside the name of a zone": Layout(
        "latitude,longitude,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "50.0,8.0,7200,Europe/Berlin,GMT+2\n\ntime,wind (km/h)",
        "{s:%FT%R},{v}",
        "Etc/GMT-2",
    ),
    "a zone in a column": Layout(
        "Year,m,d,Time,Time zone,Wind", "{utc.year},{utc.month},{utc.day},{utc:%R},UTC,{v}"
    ),
    "the time of publishing first": Layout(
        "PublishTime,StartTime,Value", "{utc_end:%FT%TZ},{utc:%FT%TZ},{v}"
    ),
    "one column over a row of units": Layout(
        "Date (GMT+1),Solar\n,Power (MW)", "{iso},{v}", typed={"column": "Solar"}
    ),
    "a column of ND": unzoned(
        "Zone\tNature\tDate\tHeures\tConsommation\tStockage",
        "Ici\tDonnées définitives\t{s:%F\t%R}\t{v}\tND\t",
        "Europe/Paris",
        "30min",
    ),
}


def written(folder, layout, starts):
    length = starts[1] - starts[0]
    lines = [
        layout.line.format(**vars(period(start, length, layout.scale * power)))
        for start, power in zip(starts, power_at(starts), strict=True)
    ]
    path = folder / "data.csv"
    path.write_text("\n".join([layout.header, *lines[:: -1 if layout.descends else 1]]), "utf-8")
    return path


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_period_has_its_own_power(tmp_path, name):
    layout = LAYOUTS[name]
    for first_days in FIRST_DAYS.values():
        starts = days_from(first_days["America" in layout.zone], layout.zone, layout.freq, 3)
        zone = None if layout.is_zone_stated else layout.zone
        series = read_file(written(tmp_path, layout, starts), zone=zone, **layout.typed)
        assert_holds(series, starts, power_at(starts) * max(layout.scale, 1))
        assert (series.doubts, series.is_zone_assumed) == ([], False)
