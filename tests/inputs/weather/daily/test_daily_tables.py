"""Simulated daily tables. Most hold Brussels on 6 July, example 18 of FAO-56.

There, 12.3 to 21.5 °C, 63 to 84 % and 9.25 hours of sun give 1.409 kPa and 22.07 MJ/m², and with 10 km/h
of wind at 10 m, a grass reference ET of 3.88 mm.
"""

import datetime as dt
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab import steps

BRUSSELS = {"latitude": 50.8, "longitude": 4.35, "elevation": 100, "wind_height": 10}
DATE = dt.date(2021, 7, 6)
PLAIN = "date,tmax,tmin,rh,wind,rs,rain"
ROW = "21.5,12.3,73.2,2.78,22.07,4.8"  # 73.2 % of 1.925 kPa, saturation at 16.9 °C, is 1.409


def written(tmp_path, text, name="daily.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def days(header=PLAIN, row=ROW, dates=("2021-07-05", "2021-07-06", "2021-07-07")):
    comma = ";" if ";" in header.splitlines()[-1] else ","
    return "\n".join([header, *(f"{date}{comma}{row}" for date in dates)])


def check_brussels(weather):
    assert list(weather.table) == ["air_temperature", "vapour_pressure", "wind_speed", "shortwave", "rain"]
    day = weather.around(dt.datetime(2021, 7, 6, 10, 30, tzinfo=dt.UTC)).table
    assert len(day) == 24
    assert (day["air_temperature"].min(), day["air_temperature"].max()) == approx((285.45, 294.65), abs=0.01)
    assert day["vapour_pressure"].mean() == approx(1.409, abs=0.003)
    assert day["shortwave"].mean() * 0.0864 == approx(22.07, abs=0.1)
    assert day["rain"].sum() == approx(4.8, abs=0.01)
    assert ev.analysis.daily_reference_et(weather, "grass")[DATE] == approx(3.88, abs=0.02)
    assert "The weather is daily" in weather.notes[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (PLAIN, ROW),
        ("Date,Tmax (°C),Tmin (°C),RHmax,RHmin,Wind (km/h),Sunshine (h),Rain", "21.5,12.3,84,63,10,9.25,4.8"),
        ("Date,MaxTemp,MinTemp,Dew point,Wind run (km/day),Sunshine,Precip", "21.5,12.3,12.07,240,9.25,4.8"),
        ("Date,Temp (max),Temp (min),Temp,ea,Wind max,Wind,Solar,P", "21.5,12.3,17,1.409,9,2.78,255.4,4.8"),
        ("date,TMAX,TMIN,Tdew,wind_mph,rad (ly/day),rain (in)", "70.7,54.14,53.73,6.21,527.5,0.189"),
        ("date,t_max_K,t_min_K,rh,wind,Sunshine (MJ/m²),rain", "294.65,285.45,73.2,2.78,22.07,4.8"),
        ("date,tmax,tmin,rh,wind,sunshine (min),rain (mm/day)", "21.5,12.3,73.2,2.78,555,4.8"),
        (
            "Data;Temperatura Máxima (°C);Temperatura Mínima (°C);Umidade Relativa (%);Velocidade do Vento (m/s);"
            "Radiação Solar (MJ m-2 dia-1);Chuva (mm)",
            "21,5;12,3;73,2;2,78;22,07;4,8",
        ),
        ("Data;Tmáx;Tmín;URmáx;URmín;Vento;Insolação;Precipitação", "21,5;12,3;84;63;2,78;9,25;4,8"),
        (
            "Fecha;Temp. máxima;Temp. mínima;Humedad relativa media;Velocidad del viento;Horas de sol;Lluvia",
            "21,5;12,3;73,2;2,78;9,25;4,8",
        ),
    ],
)
def test_plain_tables_give_the_day_of_fao_56(tmp_path, header, row):
    check_brussels(ev.read_weather(written(tmp_path, days(header, row)), **BRUSSELS))


BDMEP = """Nome: SIMULATED
Codigo Estacao: 80000
Latitude: 50.8
Longitude: 4.35
Altitude: 100
Periodicidade da Medicao: Diaria

Data Medicao;EVAPORACAO DO PICHE, DIARIA(mm);INSOLACAO TOTAL, DIARIO(h);PRECIPITACAO TOTAL, DIARIO(mm);\
TEMPERATURA MAXIMA, DIARIA(°C);TEMPERATURA MEDIA COMPENSADA, DIARIA(°C);TEMPERATURA MINIMA, DIARIA(°C);\
UMIDADE RELATIVA DO AR, MEDIA DIARIA(%);UMIDADE RELATIVA DO AR, MINIMA DIARIA(%);\
VENTO, VELOCIDADE MEDIA DIARIA(m/s);"""
OLD_BDMEP = """--------------------
BDMEP - INMET
Estação           : SIMULATED - XX (OMM: 80000)
Latitude  (graus) : 50.80
Longitude (graus) : 4.35
Altitude  (metros): 100.00
--------------------
Estacao;Data;Hora;Precipitacao;TempMaxima;TempMinima;Insolacao;Evaporacao Piche;Temp Comp Media;\
Umidade Relativa Media;Velocidade do Vento Media;
80000;06/07/2021;0000;;21.5;;9.25;3.1;17;73.2;2.78;
80000;06/07/2021;1200;4.8;;12.3;;;;;;
80000;07/07/2021;0000;;25;;2;3.1;17;80;1;
80000;07/07/2021;1200;0;;15;;;;;;
"""
POWER = """-BEGIN HEADER-
NASA/POWER Source Native Resolution Daily Data (simulated)
Dates (month/day/year): 07/05/2021 through 07/07/2021 in LST
Location: latitude  50.8   longitude 4.35
elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 100.0 meters
The value for missing source data that cannot be computed or is outside of the sources availability range: -999
parameter(s):
T2M_MAX               MERRA-2 Temperature at 2 Meters Maximum (C)
ALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Surface Shortwave Downward Irradiance ({})
PRECTOTCORR           MERRA-2 Precipitation Corrected (mm/day)
-END HEADER-
YEAR,{},T2M,T2M_MAX,T2M_MIN,{},WS2M,WS10M,CLRSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DWN,PRECTOTCORR"""
OPEN_METEO = """latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
50.8,4.35,100.0,7200,Europe/Brussels,GMT+2

time,temperature_2m_max (°C),temperature_2m_min (°C),relative_humidity_2m_mean (%),wind_speed_10m_max (km/h),\
wind_speed_10m_mean (km/h),shortwave_radiation_sum (MJ/m²),precipitation_sum (mm),rain_sum (mm)"""
SERVICES = {
    "BDMEP": days(BDMEP, "null;9,25;4,8;21,5;17;12,3;73,2;63;2,78;"),
    "older BDMEP": OLD_BDMEP,
    "POWER for farming": days(
        POWER.format("MJ/m^2/day", "DOY", "T2MDEW"),
        "17,21.5,12.3,12.07,2.08,2.78,30,22.07,4.8",
        ("2021,186", "2021,187", "2021,188"),
    ),
    "POWER for energy": days(
        POWER.format("kW-hr/m^2/day", "MO,DY", "RH2M"),
        "17,21.5,12.3,73.2,2.08,2.78,8,6.13,4.8",
        ("2021,7,5", "2021,7,6", "2021,7,7"),
    ),
    "Open-Meteo": days(OPEN_METEO, "21.5,12.3,73.2,25,10,22.07,4.8,4"),
}


@pytest.mark.parametrize("service", SERVICES)
def test_services_need_no_arguments(tmp_path, service):
    weather = ev.read_weather(written(tmp_path, SERVICES[service]))
    assert (weather.latitude, weather.longitude, weather.elevation) == (50.8, 4.35, 100)
    check_brussels(weather)


def test_br_dwgd_has_its_place_in_its_name_and_its_wind_at_2_m(tmp_path):
    text = days(",Rs,u2,Tmax,Tmin,RH,pr,ETo", "22.07,2.078,21.5,12.3,73.2,4.8,9.9")
    check_brussels(ev.read_weather(written(tmp_path, text, "lat50.80_lon4.35.csv"), elevation=100))


def test_one_day_is_enough_and_columns_can_be_named(tmp_path):
    names = (
        "max_temperature",
        "min_temperature",
        "relative_humidity",
        "wind_speed",
        "sunshine_hours",
        "rain",
    )
    path = written(tmp_path, days("date,a,b,c,e,f,g", "21.5,12.3,73.2,10,9.25,4.8", ["2021-07-06"]))
    columns = dict(zip(names, "abcefg", strict=True))
    check_brussels(ev.read_weather(path, **BRUSSELS, columns=columns, units={"wind_speed": "km/h"}))


def test_a_stamp_may_end_its_day(tmp_path):
    text = days(dates=["2021-07-07 00:00"]) + "\n2021-07-08 00:00,30,20,50,1,20,0"
    check_brussels(ev.read_weather(written(tmp_path, text), **BRUSSELS, stamp="end"))


def test_the_cycle_is_that_of_parton_and_logan():
    # With 12 hours of day the lowest is at 5.83 h, and sunset has sin(π · 12.17 / 15.72) = 0.6514 of the range.
    found = steps.air_temperature_by_hour(10, 30, np.array([5.84, 13.69, 18, 0]), 12)
    assert found == approx([10.04, 30, 23.03, 10 + 13.03 * np.exp(-1.1)], abs=0.01)


@pytest.mark.parametrize(("longitude", "utc_hour"), [(0, 10.57), (-45, 13.57), (172.5, -0.93)])
def test_the_overpass_follows_the_sun_at_any_longitude(tmp_path, longitude, utc_hour):
    path = written(tmp_path, days(row="30,10,50,2,21.6,0"))
    weather = ev.read_weather(path, **BRUSSELS | {"latitude": 0, "longitude": longitude})
    day = weather.around(pd.Timestamp(DATE, tz="UTC") + pd.Timedelta(hours=utc_hour))
    # At 10:30 solar time on the equator: sin(π · 4.67 / 15.72) of the range, and π cos(22.5°) times 250 W/m².
    assert (day.date, day.air_temperature, day.wind_speed) == (DATE, approx(299.22, abs=0.1), 2)
    assert day.shortwave == approx(725.6, rel=0.015)


def test_days_keep_their_totals_across_daylight_saving(tmp_path):
    path = written(tmp_path, days(row="10,2,70,2,14,4.8", dates=pd.date_range("2021-03-27", periods=3).date))
    table = ev.read_weather(path, **BRUSSELS, timezone="Europe/Brussels").table
    assert (len(table), table["rain"].sum()) == (71, approx(14.4))


def test_short_gaps_are_filled_and_said_to_be(tmp_path):
    text = f"{PLAIN}\n2021-07-05,20,10,70,2,22,0\n2021-07-07,24,12,70,4,22,0\n2021-07-08,24,12,70,4,22,0\n"
    weather = ev.read_weather(written(tmp_path, text + "2021-07-13,24,12,70,4,22,0"), **BRUSSELS)
    day = weather.around(pd.Timestamp("2021-07-06 10:30Z"))
    assert (day.table["air_temperature"].max(), day.wind_speed) == approx((295.15, 3))
    assert "lacks temperature, humidity or wind on 2021-07-06" in day.notes[-1]
    assert np.isnan(day.shortwave)
    assert day.table["rain"].isna().all()
    with pytest.raises(ev.InputError, match="blank all day on 2021-07-10"):
        weather.around(pd.Timestamp("2021-07-10 10:30Z"))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (days(dates=["2021-05-31", "2021-06-30", "2021-07-31"]), {}, "monthly rows"),
        (days(dates=["2021-05-16", "2021-06-15", "2021-07-16"]), {}, "monthly rows"),
        (days("date,temp,x,rh,wind,rs,rain"), {}, "max_temperature or min_temperature"),
        (days("date,tmax,tmin,rhmin,wind,rs,rain"), {}, "recognised as relative_humidity"),
        (days("date,tmax,tmin,rh,wind max,rs,rain"), {}, "recognised as wind_speed"),
        (days("date,tmax,tmin,rh,u10,v10,rain"), {}, "recognised as wind_speed"),
        (days("date,tmin,tmax,rh,wind,rs,rain"), {}, "not swapped"),
        (days("date,tmax,tmin,rh,wind,rs (kWh/m2),rain"), {}, "the sun cannot give"),
        (days(row="21.5,12.3,70,2,527,0"), {}, "unit in doubt"),
        (days(row="21.5,12.3,70,10,22,0"), {}, "is high for m/s"),
        (days(PLAIN.replace("rh", "rh (%)"), "21.5,12.3,0.7,2,22,0"), {}, "fraction"),
        (days(row="21.5,12.3,70,,22,0"), {}, "no values under 'wind'"),
        (days(), {"latitude": -50.8}, "Check the latitude"),
        (days() + "\n2021-07-06,25,12,70,2,22,0", {}, "2021-07-06 more than once"),
        (days(), {"columns": {"air_temperature": "tmax"}}, "can be named as max_temperature"),
    ],
)
def test_faults_are_named(tmp_path, text, options, message):
    with pytest.raises(ev.InputError, match=re.escape(message)):
        ev.read_weather(written(tmp_path, text), **BRUSSELS | options)


def test_it_is_inspected_with_or_without_its_place(tmp_path):
    text = ev.inspect(written(tmp_path, days()))
    assert "daily from 2021-07-05 to 2021-07-07" in text
    assert "max_temperature <- tmax [°C]" in text
    assert "rain: 4.8 to 4.8 mm" in text
    assert "latitude: degrees, south negative" in text
    assert "timezone" not in text


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        (
            "date,tmax (F),tmin (F),rh,wind (mph),rain",
            "70.7,54.1,73,6.2,0.19",
            "'rain'.*beside °F.*rain.: .in.",
        ),
        (
            "date,tmax (F),tmin (F),rh,wind,rain (in)",
            "70.7,54.1,73,5.2,0.19",
            "'wind'.*beside °F.*speed.: .mph",
        ),
        (
            "date,tmax,tmin,rh,wind,total_precipitation",
            "294.6,285.4,73,2.8,0.0048",
            "in metres.*rain.: .metres",
        ),
    ],
)
def test_a_bare_number_is_not_trusted_against_the_other_columns(tmp_path, header, row, message):
    with pytest.raises(ev.InputError, match=message):
        ev.read_weather(written(tmp_path, days(header, row)), **BRUSSELS)


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        # 22.07 MJ/m² in 57,960 s of daylight is 380.8 W/m², and 9.25 hours are 555 minutes.
        ("date,tmax,tmin,rh,wind,dayl (s),srad (W/m^2),rain", "21.5,12.3,73.2,2.78,57960,380.8,4.8", {}),
        ("date,temp,tmax,tmin,rhum,wspd,tsun,prcp", "17,21.5,12.3,73.2,10,555,4.8", {}),
        (PLAIN, ROW.replace("4.8", "0.0048"), {"units": {"rain": "metres"}}),
    ],
)
def test_daymets_daylight_meteostats_minutes_and_rain_in_metres(tmp_path, header, row, options):
    check_brussels(ev.read_weather(written(tmp_path, days(header, row)), **BRUSSELS, **options))


def test_net_radiation_is_not_offered_as_sunshine_and_mean_components_are_doubted(tmp_path):
    path = written(tmp_path, days("date,tmax,tmin,rh,u10,v10,Net radiation", "21.5,12.3,73,1.5,2,13"))
    weather = ev.read_weather(path, **BRUSSELS, columns={"wind_speed": "u10"})
    assert weather.table["wind_speed"].iloc[0] == approx(2.5)
    assert "too low a speed" in str(weather.notes)
    assert "Net radiation" not in str(weather.notes)
