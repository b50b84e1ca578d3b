"""`evapolab dashboard --language pt`, in a browser."""

import io
import re
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from browser import dashboard, image, new_page

pytestmark = pytest.mark.browser
expect.set_options(timeout=120_000)
ENGLISH = re.compile(
    r"(?i)(?<![\w.=-])(?:the|of|and|with|from|is|to|by|in|not|run|day|daily|mean|tower|cold|hot|simulated|forest)"
    r"(?![\w=(-])"
)
# What can be seen, through shadow roots and on the canvases of plots. Python lines are code, and left out.
WORDS = """() => {
    const read = node => node.nodeType === Node.TEXT_NODE ? [node.data]
        : node.matches?.("style, script, pre") || (node.style?.visibility === "hidden") ? []
        : [node.placeholder, ...[...node.childNodes, ...node.shadowRoot?.childNodes ?? []].flatMap(read)]
    const drawn = [...Bokeh.index.all_views()].flatMap(({model}) => [
        model.type === "Title" && model.text, model.axis_label, ...model.factors ?? [],
        ...(model.items ?? []).map(item => item?.label?.value)])
    return [...read(document.body), ...drawn].filter(text => typeof text === "string").join("\\n")
}"""
# Each tab, with words that show once it has been computed.
TABS = {
    "Mapas": "Distribuições",
    "Ajustes": "todos juntos",
    "Torres": "Sem comparação: cana",
    "Cobertura do solo": "pastagem",
    "Ao longo do ano": "ET por mês [mm], simulado",
    "Talhões": "Chuva efetiva",
    "Âncoras e notas": "Notas de METRIC",
    "Seus dados": "Execute sua própria cena",
    "Baixar": "Código Python de A",
}


def english_in(text):
    """The sample's fields keep the names that their file gives them."""
    text = re.sub(r"Soybean and \w+ \d+|Tower (woodland|cane|pivot)", "", text)
    return [line for line in text.splitlines() if ENGLISH.search(line)]


def download(page, label, filename):
    page.get_by_role("button", name=label, exact=True).click()
    with page.expect_download() as started:
        page.get_by_text(f"Salvar {filename}").click()
    return Path(started.value.path()).read_bytes()


def test_every_tab_and_the_report_are_portuguese_and_the_tables_stay_english(browser, tmp_path):
    with dashboard(tmp_path, "--language", "pt") as (address, _):
        page = new_page(browser)
        page.goto(address)
        image(page, "Pixel a pixel")
        expect(page.locator("html")).to_have_attribute("lang", "pt-BR")
        page.get_by_role("button", name="Renomear").click()
        expect(page.get_by_role("alert")).to_contain_text("Digite o novo nome")
        found = {}
        for title, awaited in TABS.items():
            page.locator(".bk-tab").get_by_text(title, exact=True).click()
            expect(page.get_by_text(awaited).first).to_be_visible()
            found[title] = english_in(page.evaluate(WORDS))
        report = download(page, "Relatório (HTML)", "report.html").decode()
        tables = zipfile.ZipFile(io.BytesIO(download(page, "Tabelas (CSV)", "tables.zip")))
        assert not page.errors
        page.context.close()
    found["report"] = english_in(re.sub(r"(?s)<(script|style|pre)\b.*?</\1>|<.*?>", "\n", report))
    assert {title: lines for title, lines in found.items() if lines} == {}
    assert '<html lang="pt-BR">' in report and "dados simulados" in report
    assert b"run,date,class" in tables.read("classes.csv") and b"pasture" in tables.read("classes.csv")
