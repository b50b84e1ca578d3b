"""The assignments, done by made-up students: with nbgrader's own commands, and by running the cells."""

import ast
import os
import re
import subprocess
import sys
import zipfile
from copy import deepcopy
from math import atan, cos, exp, log, pi, radians, sin
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import openpyxl
import pytest
import rasterio
from nbgrader.api import Gradebook

import evapolab as ev
from evapolab._messages import speak
from evapolab.assignments import showing, tasks, writing
from evapolab.assignments.identifiers import SUBMITTER, read_students
from evapolab.assignments.variants import variant
from evapolab.cli import main

NAMES = ("1-albedo", "2-indices", "3-rn", "4-g", "5-h", "6-et")
SECRET = "0123456789abcdef"
WEIGHTS = (0.3, 0.277, 0.233, 0.143, 0.036, 0.012)
LAMBDA = "(2501000 - 2360 * (ts - 273.15))"

# A right student's functions, written from the assignments' text in other forms than the teacher's.
BODIES = {
    "reflectance": "(dn * gain + offset) / math.cos(math.radians(90 - sun_elevation))",
    "albedo_toa": f"sum(w * r for w, r in zip({WEIGHTS}, reflectances))",
    "albedo": "(albedo_toa - path_albedo) / (0.75 + elevation / 50000) ** 2",
    "ndvi": "1 - 2 * red / (nir + red)",
    "savi": "(nir - red) / (nir + red + savi_l) * (1 + savi_l)",
    "lai": "np.where(savi < 0.69, np.clip(-np.log((0.69 - savi) / 0.59) / 0.91, 0, 6), 6)",  # NumPy warns
    "shortwave": "1367 * cos_zenith * transmissivity * (1 + 0.033 * math.cos(day * 2 * 3.1416 / 365))",
    "longwave": "5.67e-8 * a * math.log(1 / transmissivity) ** b * air_temperature**4",
    "rn": "shortwave - albedo * shortwave + longwave - (1 - emissivity) * longwave - 5.67e-8 * emissivity * ts**4",
    "g_sebal": "rn * (ts - 273.15) / albedo * (0.0038 * albedo + 0.0074 * albedo**2) * (1 - 0.98 * ndvi**4)",
    "g_metric": "1.8 * (ts - 273.15) + 0.084 * rn if lai < 0.5 else rn * (0.05 + 0.18 * math.exp(-0.521 * lai))",
    "available": "rn * (1 - water_g_share) if water else rn - g_land",
    "dt": "np.polyval(np.polyfit([ts_cold, ts_hot], [0, dt_hot], 1), ts)",
    "u_star": "blending_wind * 0.41 / (math.log(blending_height / z0m) - psi_m)",
    "psi_h": "np.where(length < 0, 2 * np.log((1 + (1 - 16 * z / length) ** 0.5) / 2), -5 * z / length)",  # complex
    "et_hour": f"le * 3600 / {LAMBDA}",
    "et_sebal": f"np.maximum(0, (1 - h / (rn - g)) * rn_daily * 86400 / {LAMBDA})",
    "et_metric": "max(0, et_hour * reference_et_daily / reference_et_hourly)",
}


def by_hand(name, p, kept=float):
    """The right numbers, from the text alone. `kept` is what becomes of an answer that a later one uses."""
    if name == "1-albedo":
        bands = [kept((dn * p.gain + p.offset) / sin(radians(p.sun_elevation))) for dn in p.dn]
        toa = kept(sum(w * band for w, band in zip(WEIGHTS, bands, strict=True)))
        albedo = (toa - p.path_albedo) / (0.75 + p.elevation / 50000) ** 2
        return {"nir": bands[3], "albedo_toa": toa, "nir_share": 14.3 * bands[3] / toa, "albedo": albedo}
    if name == "2-indices":
        gap, both = p.nir - p.red, p.nir + p.red
        savi = kept(gap * (1 + p.savi_l) / (both + p.savi_l))
        lai = log(0.59 / (0.69 - savi)) / 0.91
        return {"ndvi": gap / both, "savi": savi, "lai": lai, "ndvi_bright": gap / (both + 0.08)}
    if name == "3-rn":
        a, b = (0.85, 0.09) if p.air_emissivity_method == "allen" else (0.95, 0.103)
        sun = 1367 * p.cos_zenith * p.transmissivity * (1 + 0.033 * cos(2 * pi * p.day / 365))
        sky = kept(a * log(1 / p.transmissivity) ** b * 5.67e-8 * p.air_temperature**4)
        short, long = kept(sun * (1 - p.albedo)), kept(p.emissivity * (sky - 5.67e-8 * p.ts**4))
        cleared = sun * (0.95 - p.albedo) + p.emissivity * (sky - 5.67e-8 * (p.ts + 6) ** 4)
        return {"shortwave_net": short, "longwave_net": long, "rn": short + long, "rn_cleared": cleared}
    if name == "4-g":
        g = kept(p.rn * (p.ts - 273.15) * (0.0038 + 0.0074 * p.albedo) * (1 - 0.98 * p.ndvi**4))
        bare, shaded = 1.8 * (p.ts - 273.15) + 0.084 * p.rn, p.rn * (0.05 + 0.18 * exp(-0.521 * p.lai))
        left = {"available": p.rn - g, "available_flooded": p.rn * (1 - p.water_g_share)}
        return {"g_sebal": g, "g_metric": bare if p.lai < 0.5 else shaded, **left}
    if name == "5-h":
        dt = kept(p.dt_hot / (p.ts_hot - p.ts_cold) * (p.ts_datum - p.ts_cold))
        length, passes = -1e30, []
        for _ in range(20):
            x, x2, x01 = ((1 - 16 * z / length) ** 0.25 for z in (p.blending_height, 2, 0.1))
            psi_m = log((1 + x) ** 2 * (1 + x * x) / 8) - 2 * atan(x) + pi / 2
            u = 0.41 * p.blending_wind / (log(p.blending_height / p.z0m) - psi_m)
            h = kept(p.air_density * 1004 * dt * 0.41 * u / (log(20) - 2 * log((1 + x2**2) / (1 + x01**2))))
            passes.append((h, length := -p.air_density * 1004 * u**3 * p.ts_datum / (0.41 * 9.81 * h)))
        return {"dt": dt, "h_neutral": passes[0][0], "length": passes[0][1], "h": h}
    heat = 2501000 - 2360 * (p.ts - 273.15)
    ef, hour = kept(1 - p.h / (p.rn - p.g)), kept((p.rn - p.g - p.h) * 3600 / heat)
    rn24 = p.shortwave_daily * (1 - p.albedo) - 110 * p.shortwave_daily / p.extraterrestrial_daily
    metric = hour * p.reference_et_daily / p.reference_et_hourly
    return {"ef": ef, "et_hour": hour, "et_sebal": 86400 * ef * rn24 / heat, "et_metric": metric}


def role(cell):
    return cell.metadata.get("nbgrader", {})


def seed_of(notebook):
    return re.search(r"seed=\W+(\w+)", nbformat.writes(notebook))[1]


def done(released, name, identifier, bodies=BODIES, numbers_of=None, wrong=()):
    """A released notebook, filled in. The numbers are typed with decimal commas, and those in `wrong` 1 % off."""
    notebook = deepcopy(released)
    numbers = by_hand(name, variant(name, seed_of(notebook), numbers_of or identifier).pixel)
    for cell in notebook.cells:
        if cell.source.startswith("IDENTIFIER"):
            cell.source = cell.source.replace('""', repr(identifier))
        elif cell.source.startswith("def ") and (body := bodies.get(role(cell)["grade_id"])):
            cell.source = "import math\n" + re.sub("raise .*", f"return {body}", cell.source)
        elif cell.source.startswith("%%answers"):
            for key, value in numbers.items():
                text = f"{value * (1.01 if key in wrong else 1):#.4g}".replace(".", ",")
                cell.source = cell.source.replace(f"\n{key} = ", f"\n{key} = {text}")
        elif role(cell).get("grade_id") == "written":
            cell.source = "Both fall, SAVI by less."
    return notebook


def command(*arguments):
    with pytest.raises(SystemExit) as end:
        main(["assignments", *map(str, arguments)])
    return end.value.code


def nbgrader(folder, *arguments, code=0):
    ended = subprocess.run(
        [sys.executable, "-m", "nbgrader", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "PATH": os.defpath},  # as with no environment active
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )
    assert ended.returncode == code, ended.stderr
    return ended.stderr


def read(folder, stage, name):
    return nbformat.read(folder / stage / name / f"{name}.ipynb", 4)


@pytest.fixture(scope="module")
def courses(tmp_path_factory):
    folders = {language: tmp_path_factory.mktemp(f"turma ç {language}") for language in ("en", "pt")}
    for language, folder in folders.items():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(writing.secrets, "token_hex", lambda _size: SECRET)
            assert command(folder, "--language", language) == 0
        nbgrader(folder, "generate_assignment", "*")
    return folders


@pytest.fixture
def run(monkeypatch):
    """Runs a notebook's cells with no kernel, and gives the marks of its tests, or the errors of its cells."""
    magics = {}
    shell = SimpleNamespace(register_magic_function=lambda call, _kind, name: magics.update({name: call}))
    monkeypatch.setattr(tasks, "get_ipython", lambda: shell)
    monkeypatch.setattr(tasks, "display", lambda *_shown, **_options: None)
    monkeypatch.setattr(showing, "picture", lambda _variant: None)

    def run(notebook, source=None, submitter=""):
        monkeypatch.setenv(SUBMITTER, submitter)
        names, results = {"ev": ev}, {}
        for cell, original in zip(notebook.cells, (source or notebook).cells, strict=True):
            code = original.source if role(cell).get("locked") else cell.source
            if code.startswith("%%answers"):
                magics["answers"]("", code.partition("\n")[2])
            elif cell.cell_type == "code":
                try:
                    exec(re.sub(r"(?m)^hidden_test", "marks = hidden_test", code), names)
                except ev.InputError as error:
                    names["marks"] = str(error)
                if "marks" in names:
                    assert not isinstance(names["marks"], np.generic)  # nbgrader cannot read NumPy's numbers
                    results[role(cell)["grade_id"].removesuffix("_test")] = names.pop("marks")
        return results

    yield run
    speak("en")


def test_from_handing_out_to_the_table_of_marks(courses):
    folder, name = courses["pt"], "2-indices"
    released = read(folder, "release", name)
    roster = "Matrícula;Nome\n0021045;João Conceição\nab7;Bia\n300;Caio\n400;Duda\n500;Edu\n600;=Fê\n7;#N/A\n"
    (folder / "students.csv").write_bytes(roster.encode("cp1252"))

    right = done(released, name, " 21.045 ")
    slips = {"savi": "1.5 * (nir - red) / (0.5 + nir + red)"}
    half = done(released, name, "AB7", BODIES | slips, wrong=("savi", "lai"))
    deleted = ("ndvi_test", "lai", "lai_test", "written")
    half.cells = [cell for cell in half.cells if role(cell).get("grade_id") not in deleted]
    for other in (released, read(folder, "release", "1-albedo")):
        pasted = next(cell for cell in other.cells if cell.source.startswith("def "))
        right.cells.insert(4, nbformat.from_dict(pasted | {"id": role(pasted)["grade_id"]}))
    renamed = done(released, name, "400", numbers_of="21045")
    sly = deepcopy(released)
    for cell in sly.cells:
        cell.metadata["tags"] = ["skip-execution"] * bool(role(cell).get("grade"))
    archive = folder / "downloaded" / name / "archive"
    with zipfile.ZipFile(archive / "moodle.zip", "w") as moodle:
        moodle.writestr(
            "JOAO CONCEICAO_911_assignsubmission_file/2-indices (1).ipynb", nbformat.writes(right)
        )
        moodle.writestr("Bia_912_assignsubmission_file_tarefa.ipynb", nbformat.writes(half))
        moodle.writestr("Caio_913_assignsubmission_file_/0021045.ipynb", nbformat.writes(right))
        moodle.writestr("Stranger_914_assignsubmission_file/600.ipynb", nbformat.writes(right))
        moodle.writestr("Bia_912_assignsubmission_file_z.ipynb", nbformat.writes(right))
        moodle.writestr("Duda_915_assignsubmission_file/replaced.ipynb", nbformat.writes(released))
    nbformat.write(renamed, archive / "400.ipynb")
    nbformat.write(sly, archive / "edu.ipynb")
    nbformat.write(read(folder, "release", "1-albedo"), archive / "600.ipynb")  # autograding reports an error

    said = nbgrader(folder, "zip_collect", name, "--force")
    assert "'Stranger' corresponde a 0 alunos" in said and "'Bia' tem mais de um notebook" in said
    said = nbgrader(folder, "autograde", name, code=1)
    assert said.count("Este notebook não é a tarefa 2-indices.") == 1
    warned = re.findall(r"(\w+) entregou um trabalho com o identificador (.*)\.", said)
    assert ("300", "' 21.045 '") in warned and {who for who, _other in warned}.isdisjoint(
        {"0021045", "ab7", "400"}
    )
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}", "evapolab") as book:
        written = book.find_grade("written", name, name, "0021045")
        written.manual_score, written.needs_manual_grade = 1.5, False
        book.db.commit()
    nbgrader(folder, "export")
    table = openpyxl.load_workbook(folder / "marks.xlsx", data_only=True).active
    by_teacher, flagged = f"Corrigir à mão: {name}", f"Sinalizada: {name}"
    assert list(table.values) == [
        ("Identificador", "Nome", name, "Total", "A conferir"),
        ("0021045", "João Conceição", 9.5, 9.5, None),
        ("ab7", "Bia", 1 + 0.5 + 0 + 2, 3.5, by_teacher),
        ("300", "Caio", 4, 4, f"{by_teacher}. {flagged}"),
        ("400", "Duda", 4, 4, by_teacher),
        ("500", "Edu", 0, 0, f"{by_teacher}. {flagged}"),  # he may have answered in a cell of his own
        ("600", "=Fê", None, 0, f"Nada corrigido: {name}"),
        ("7", "#N/A", None, 0, f"Nada corrigido: {name}"),
    ]
    assert {cell.data_type for cell in table["B"]} == {"s"}
    nbgrader(folder, "generate_feedback", name, "--student", "300")
    page = (folder / "feedback" / "300" / name / f"{name}.html").read_text(encoding="utf-8")
    assert "4 dos 4 números estariam certos" in page and "Guia de correção" not in page


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("name", NAMES)
def test_right_work_earns_all_and_blank_or_copied_numbers_earn_nothing(courses, run, name, language):
    source, released = (read(courses[language], stage, name) for stage in ("source", "release"))
    points = {
        role(c)["grade_id"].removesuffix("_test"): role(c)["points"]
        for c in source.cells
        if "points" in role(c)
    }
    assert (points.pop("written"), points["numbers"], sum(points.values())) == (2, 4, 8)
    printed = re.findall(r"(?m)^##.* \(([\d.,]+) po\w+\)$", "\n".join(cell.source for cell in released.cells))
    assert [float(one.replace(",", ".")) for one in printed] == [*points.values(), 2]

    right = done(released, name, "2024001")
    assert run(right) == {}  # no check of form stops it
    assert run(right, source, "2024001") == run(source) == points
    assert run(right, source, "2024002") == points | {"numbers": 0}
    assert run(done(released, name, "2024002", numbers_of="2024001"), source, "2024002")["numbers"] == 0
    assert run(released, source, "2024001") == dict.fromkeys(points, 0)
    assert run(source, source, "prof")["numbers"] == 0  # computed numbers do not count, or a copy would


@pytest.mark.parametrize("name", NAMES)
def test_students_get_no_answers_and_both_languages_say_the_same(courses, name):
    editions = [read(folder, "release", name) for folder in courses.values()]
    for notebook in editions:
        assert not re.search(
            f"BEGIN|steps|task.mark|solved|Marking guide|Guia de|{SECRET}", nbformat.writes(notebook)
        )
    for english, portuguese in zip(*(notebook.cells for notebook in editions), strict=True):
        if english.cell_type == "code" and not english.source.startswith("%%"):
            assert "return" not in english.source
            same = ast.dump(ast.parse(portuguese.source.replace('"pt"', '"en"')))
            assert ast.dump(ast.parse(english.source)) == same
        texts = (cell.source.replace("{,}", ".") for cell in (english, portuguese))
        first, second = (
            sorted(re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d)", ".", text))) for text in texts
        )
        assert first == second, english.source


@pytest.mark.parametrize(
    ("name", "function", "right", "slip", "marks"),
    [
        ("1-albedo", "reflectance", "math.radians", "", 0),
        ("1-albedo", "reflectance", "dn * gain + offset", "dn * 2e-5 - 0.1", 0.5),
        ("1-albedo", "albedo_toa", "0.036, 0.012", "0.012, 0.036", 0),
        ("1-albedo", "albedo", " ** 2", "", 0),
        ("1-albedo", "albedo", "path_albedo", "0.03", 0),
        ("1-albedo", "albedo", " + elevation / 50000", "", 1),
        ("2-indices", "ndvi", BODIES["ndvi"], "abs(nir - red) / (nir + red)", 0.5),
        ("2-indices", "ndvi", BODIES["ndvi"], "ev.steps.ndvi(red, nir)", 0),
        ("2-indices", "ndvi", BODIES["ndvi"], "(pixel.nir - pixel.red) / (pixel.nir + pixel.red)", 0),
        ("2-indices", "ndvi", BODIES["ndvi"], "print((nir - red) / (nir + red))", 0),
        ("2-indices", "savi", " * (1 + savi_l)", "", 0),
        ("2-indices", "lai", "np.log", "np.log10", 0),
        ("2-indices", "lai", ", 0, 6)", ", 0, 60)", 1.5),
        ("2-indices", "lai", ", 0, 6)", ", -9, 6)", 1.5),
        ("2-indices", "lai", BODIES["lai"], "-math.log((0.69 - savi) / 0.59) / 0.91", 1),
        ("2-indices", "lai", BODIES["lai"], "6", 0),
        ("2-indices", "lai", BODIES["lai"], "0", 0),
        ("3-rn", "shortwave", "0.033", "0.0033", 0),
        ("3-rn", "shortwave", "day * 2 * 3.1416", "day * 360", 0),
        ("3-rn", "longwave", "air_temperature", "(air_temperature - 273.15)", 0),
        ("3-rn", "longwave", "** b", "** 0.09", 0.5),
        ("3-rn", "rn", " - (1 - emissivity) * longwave", "", 1),
        ("3-rn", "rn", BODIES["rn"], f"max(0, {BODIES['rn']})", 1),
        ("4-g", "g_sebal", " - 273.15", "", 0),
        ("4-g", "g_sebal", "ndvi**4", "ndvi**2", 0.75),
        ("4-g", "g_metric", "lai < 0.5", "lai <= 0.5", 1),
        ("4-g", "g_metric", "lai < 0.5", "False", 0.5),
        ("4-g", "available", "1 - water_g_share", "water_g_share", 0.5),
        ("5-h", "dt", BODIES["dt"], "np.interp(ts, [ts_cold, ts_hot], [0, dt_hot])", 0.5),
        ("5-h", "u_star", "- psi_m", "+ psi_m", 0.5),
        ("5-h", "u_star", "blending_height", "200", 0),
        ("5-h", "psi_h", "** 0.5", "** 0.25", 1),
        ("5-h", "psi_h", "-5 * z", "-5 * 2", 1),
        ("6-et", "et_hour", LAMBDA, "2.45e6", 0),
        ("6-et", "et_hour", "- 2360", "+ 2360", 0.5),
        ("6-et", "et_sebal", "(rn - g)", "rn", 0),
        ("6-et", "et_sebal", "(0,", "(-99,", 1),
        ("6-et", "et_sebal", "(1 - h / (rn - g))", "min(1, 1 - h / (rn - g))", 1),
        ("6-et", "et_metric", "max(0,", "(", 1),
        ("6-et", "et_metric", BODIES["et_metric"], "0", 0),
    ],
)
def test_likely_slips_lose_their_share(courses, run, name, function, right, slip, marks):
    source, released = (read(courses["en"], stage, name) for stage in ("source", "release"))
    assert right in BODIES[function]
    work = done(released, name, "7", {function: BODIES[function].replace(right, slip)})
    assert run(work, source, "7")[function] == marks


@pytest.mark.parametrize("name", NAMES)
def test_a_students_own_names_and_rounding_cost_nothing(courses, run, name):
    source, released = (read(courses["en"], stage, name) for stage in ("source", "release"))
    helpers = "right() * steps() * land() * bare() * stable()"  # the hidden tests have these names too
    bodies = {
        function: f"{helpers} * np.round({body.replace('5.67e-8', '5.670374e-8')}, 4)"
        for function, body in BODIES.items()
    }
    work = done(released, name, "7", bodies)
    work.cells[2].source += "\n" + " = ".join(re.findall(r"\w+", helpers)) + " = lambda: 1"
    assert run(work, source, "7") == run(source)


def test_checks_of_form_say_what_to_mend(courses, run, capsys):
    released = read(courses["en"], "release", "4-g")
    bodies = {
        "g_sebal": BODIES["g_sebal"].replace(" - 273.15", ""),
        "g_metric": "ev.steps.soil_heat_tasumi(rn, ts, lai)",
    }
    work = done(released, "4-g", "7", bodies)
    typed = next(cell for cell in work.cells if cell.source.startswith("%%"))
    lines = (
        "g_sebal = 2 * 30",
        "G_metric=np.float64(71.25)",
        "available = 410 W m-2",
        "available_flooded = –5",
    )
    typed.source = "\n".join(["%%answers", *lines])
    said = run(work)
    assert "outside the likely range of 0 to 200" in said["g_sebal"] and "calls evapolab" in said["g_metric"]
    assert "is not written yet" in said["available"]
    assert said["numbers"].splitlines() == [
        "Type a number after g_sebal =, and run that cell again.",
        "available_flooded is -5, outside the likely range of 100 to 800. Check units and signs.",
    ]
    assert "available has fewer than four significant digits" in capsys.readouterr().out
    with pytest.raises(ev.InputError, match="Type your identifier"):
        tasks.begin("4-g", " ", "seed", "en")


@pytest.mark.parametrize("name", NAMES)
def test_a_class_of_300_has_sound_pixels_and_its_own_answers(courses, name):
    source = read(courses["en"], "source", name)
    test = next(cell.source for cell in source.cells if role(cell).get("grade_id") == "numbers_test")
    hidden = {}
    task = SimpleNamespace(
        check_numbers=hidden.update, mark_numbers=lambda right, points: names.update(right=right)
    )
    exec(test, names := {"task": task})
    variants = [variant(name, seed_of(source), 2024000 + number) for number in range(300)]
    pixels = [one.pixel for one in variants]
    answers = np.array([list(names["right"](pixel).values()) for pixel in pixels])
    assert answers == pytest.approx(np.array([list(by_hand(name, p).values()) for p in pixels]), rel=1e-6)
    low, high = np.transpose(list(hidden.values()))
    assert ((low < answers) & (answers < high)).all()
    assert all(one.run["quality"].values[one.row, one.column] == 0 for one in variants)
    assert len({one.run.date for one in variants}) == 9 and len({pixel[-1] for pixel in pixels}) > 1

    def four(value):
        return float(f"{value:.4g}")

    rounded = np.array([[four(value) for value in by_hand(name, p, four).values()] for p in pixels])
    assert (abs(rounded / answers - 1) < tasks.TOLERANCE).all()
    alike = (abs(answers[:, None] / answers - 1) <= tasks.TOLERANCE)[~np.eye(300, dtype=bool)]
    assert alike.mean() < 0.01 and alike.all(axis=1).mean() < 0.001
    if name == "5-h":  # the student's loop ends at the library's root
        roots = [one.run["h"].values[one.row, one.column] for one in variants]
        assert answers[:, 3] == pytest.approx(roots, rel=0.01)


def test_a_variant_shows_the_scenes_own_numbers():
    own = variant("1-albedo", "seed", "007")
    folder = ev.samples.load("cerrado").folder / f"SIM_L8_{own.run.date:%Y%m%d}"
    for band, dn in enumerate(own.pixel.dn, 2):
        with rasterio.open(next(folder.glob(f"*_B{band}.*"))) as file:
            assert file.read(1)[own.row, own.column] == dn
    table = showing.table(own, "7")
    assert "simulated" in table and all(
        f"`pixel.{k}` | {v} |" in table for k, v in own.pixel._asdict().items()
    )
    assert showing.picture(own).axes[0].lines[0].get_xydata().tolist() == [[own.column, own.row]]


def test_a_course_under_way_keeps_its_pixels():
    """Not a right value but a promise: students and their teacher may have different releases."""
    drawn = [variant(name, "seed", "2024001") for name in NAMES]
    assert [tuple(one.pixel) for one in drawn] == [
        ((9312, 9136, 9472, 13936, 15024, 11232), 2e-05, -0.1, 50.54, 762.0, 0.031),
        (0.1158, 0.2315, 0.2),
        (0.1786, 0.9541, 313.64, 299.61, 0.7721, 242, 0.7652, "allen"),
        (457.7, 313.64, 0.1786, 0.3329, 0.4117, 0.35),
        (313.57, 298.37, 318.59, 5.23, 0.01483, 1.019, 5.115, 150),
        (457.7, 93.75, 232.0, 313.64, 0.1786, 277.2, 373.5, 0.7841, 8.006, "alfalfa"),
    ]


def test_nothing_is_written_over_and_courses_differ(tmp_path, capsys):
    assert command(tmp_path / "a") == command(tmp_path / "b") == 0
    assert "python -m nbgrader generate_assignment 1-albedo" in capsys.readouterr().out
    seeds = [seed_of(read(tmp_path / folder, "source", name)) for folder in "ab" for name in NAMES]
    assert len(set(seeds)) == 12
    edited, lost = (tmp_path / "a" / "source" / name / f"{name}.ipynb" for name in NAMES[:2])
    edited.write_bytes(b"mine")
    before = lost.read_bytes()
    lost.unlink()
    assert command(tmp_path / "a") == 0 and (edited.read_bytes(), lost.read_bytes()) == (b"mine", before)
    assert command(tmp_path / "a", "--language", "pt") == 2 and "outro idioma" in capsys.readouterr().err
    assert command(edited) == 2 and edited.read_bytes() == b"mine"


def test_without_nbgrader_it_says_how_to_get_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "nbgrader", None)
    assert command(tmp_path) == 2 and not list(tmp_path.iterdir())
    wanted = re.search(r'"nbgrader.*?"', (Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))[0]
    assert f"python -m pip install {wanted}" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text", ["id,name\n", "id,name\n07,A\n7,B\n", "id,name\n../7,A\n", "id,name\nAna Lima,7\n"]
)
def test_a_list_that_could_mix_students_up_is_refused(tmp_path, text):
    (tmp_path / "students.csv").write_text(text, encoding="utf-8")
    with pytest.raises(ev.InputError, match=r"students\.csv"):
        read_students(tmp_path / "students.csv")


@pytest.mark.parametrize(
    "above", ["", "Identifier,Name\n", "Turma,\n\nMatrícula,Aluno\n", "Turma 2027\nRA,Nome\n"]
)
def test_a_title_adds_no_student_and_a_missing_header_costs_none(tmp_path, above):
    (tmp_path / "students.csv").write_text(f"{above}ana.lima,Ana Lima\n007,Rui\n", encoding="utf-8")
    assert read_students(tmp_path / "students.csv") == {"ana.lima": "Ana Lima", "007": "Rui"}


def test_the_names_may_come_first_under_their_header(tmp_path):
    (tmp_path / "students.csv").write_text("Nome;Matrícula\nRui;007\n", encoding="utf-8")
    assert read_students(tmp_path / "students.csv") == {"007": "Rui"}
