"""The same made-up weather in each publisher's layout."""

import json
from functools import cache

import numpy as np
import pandas as pd

LATITUDE, LONGITUDE = 40.0, 30.0


@cache
def sky(first=2018, last=2018, minute=30, latitude=LATITUDE):
    """By the start of each hour in UTC, with the sun of that minute. The zone there is UTC+2."""
    import pvlib

    hours = pd.date_range(str(first), str(last + 1), freq="h", inclusive="left", tz="UTC")
    moments = hours + pd.Timedelta(minutes=minute)
    sine = np.cos(np.radians(pvlib.solarposition.spa_python(moments, latitude, LONGITUDE).zenith))
    sine, day = sine.clip(lower=0).to_numpy(), hours.day_of_year.to_numpy()
    dni = 900 * np.exp(-0.15 / sine.clip(min=1e-3)) * (day % 4 > 0)
    air = 11 - 11 * np.cos(2 * np.pi * (day - 15) / 365) + 4 * sine - 3 * (hours.year - first)
    weather = {"air": air, "ghi": (dni + 200) * sine, "dni": dni, "dhi": 200 * sine}
    return pd.DataFrame(weather | {"wind": 1.0 + day % 8}, hours).round(1)


def lines(weather, pattern, shift=0):
    stamps = weather.index + pd.Timedelta(hours=shift)
    rows = zip(stamps, weather.itertuples(index=False), strict=True)
    return "".join(pattern.format(t=t, end=t.hour + 1, w=w) + "\n" for t, w in rows)


def local(weather):
    """One calendar year on the clock of UTC+2."""
    return pd.DataFrame(np.roll(weather, 2, axis=0), weather.index, weather.columns)


def plain(weather=None, columns="air ghi", header="time (UTC),temperature,ghi", place=True):
    pattern = ",".join(["{t:%Y-%m-%d %H:%M}", *(f"{{w.{name}}}" for name in columns.split())])
    above = f"Latitude: {LATITUDE}\nLongitude: {LONGITUDE}\n" * place
    return f"{above}{header}\n{lines(sky() if weather is None else weather, pattern)}"


def epw(weather, zone=2):
    pattern = "{t.year},{t.month},{t.day},{end},0,?,{w.air},0,0,0,0,0,0,{w.ghi},{w.dni},{w.dhi}"
    head = f"LOCATION,x,-,x,x,x,{LATITUDE},{LONGITUDE},{zone},0\n" + "COMMENTS,0\n" * 7
    return head + lines(weather, pattern + ",0,0,0,0,0,{w.wind}" + ",0" * 13)


def tmy3():
    head = f'1,"X",XX,2.0,{LATITUDE},{LONGITUDE},0\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),'
    head += "DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Wspd (m/s)\n"
    pattern = "{t:%m/%d}/1996,{end:02}:00,{w.ghi},{w.dni},{w.dhi},{w.air},{w.wind}"
    return head + lines(local(sky()), pattern)


def nsrdb():
    head = "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
    head += f"NSRDB,1,{LATITUDE},{LONGITUDE},0,0,2\n"
    head += "Year,Month,Day,Hour,Minute,GHI,DNI,DHI,Temperature,Wind Speed\n"
    return head + lines(sky(), "{t:%Y,%m,%d,%H},30,{w.ghi},{w.dni},{w.dhi},{w.air},{w.wind}")


PVGIS = f"Latitude (decimal degrees): {LATITUDE}\nLongitude (decimal degrees): {LONGITUDE}\n"
PVGIS += "Elevation (m): 0\n"


def pvgis_tmy():
    head = PVGIS + "Irradiance Time Offset (h): 0.1667\nmonth,year\n"
    head += "".join(f"{month},2018\n" for month in range(1, 13))
    head += "time(UTC),T2m,G(h),Gb(n),Gd(h),WS10m\n"
    pattern = "{t:%Y%m%d:%H%M},{w.air},{w.ghi},{w.dni},{w.dhi},{w.wind}"
    return head + lines(sky(minute=10), pattern) + "\nPVGIS\n"


def pvgis_hourly(slope=0):
    head = PVGIS + f"Radiation database: x\n\nSlope: {slope} deg.\nAzimuth: -10 deg.\n"
    pattern = "{t:%Y%m%d:%H}10,{w.ghi},{w.air},{w.wind},0"
    return f"{head}time,G(i),T2m,WS10m,Int\n{lines(sky(minute=10), pattern)}\nPVGIS\n"


def pvgis_json():
    names = {"air": "T2m", "ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)", "wind": "WS10m"}
    rows = sky().rename(columns=names).assign(**{"time(UTC)": sky().index.strftime("%Y%m%d:%H%M")})
    place = {"latitude": LATITUDE, "longitude": LONGITUDE, "elevation": 0}
    outputs = {"months_selected": [], "tmy_hourly": rows.to_dict("records")}
    return json.dumps({"inputs": {"location": place}, "outputs": outputs, "meta": {"inputs": {}}})


def open_meteo():
    """Each stamp ends its hour, on the clock of summer time all year."""
    head = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    head += f"{LATITUDE},{LONGITUDE},0.0,10800,Europe/Athens,GMT+3\n\n"
    head += "time,temperature_2m (°F),shortwave_radiation (W/m²),diffuse_radiation (W/m²),"
    weather = pd.DataFrame(np.roll(sky(), 4, axis=0), sky().index, sky().columns)
    weather = weather.assign(air=1.8 * weather.air + 32, wind=3.6 * weather.wind)
    pattern = "{t:%Y-%m-%dT%H:%M},{w.air:.2f},{w.ghi},{w.dhi},{w.wind:.2f}"
    return head + "wind_speed_10m (km/h)\n" + lines(weather, pattern)
