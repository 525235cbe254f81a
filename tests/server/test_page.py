import json
import random

import pytest
from selenium.webdriver import ActionChains, Keys
from servers import stand_in
from small_models import sample

from ape.editor import PostEditor
from ape.text.edits import Edit, apply_edits

PAIRS = sample("test")


def table(rows):
    lines = [json.dumps({"source": source, "mt": mt}, ensure_ascii=False) for source, mt in rows]
    return {"job.jsonl": "".join(f"{line}\n" for line in lines)}


def sample_job(*numbers):
    return table((PAIRS[number].source, PAIRS[number].mt) for number in numbers)


def corrected(page, number):
    return page.server.post("correct", mt=PAIRS[number].mt, source=PAIRS[number].source)


def test_a_whole_job_from_the_keyboard_through_a_reload_and_a_restart(page):
    units = "".join(
        f'<trans-unit id="{number}"><source>{PAIRS[number].source}</source>'
        f"<target>{PAIRS[number].mt}</target></trans-unit>\r\n"
        for number in range(3)
    )
    xliff = f'<xliff version="1.2"><file original="a"><body>\r\n{units}</body></file></xliff>'
    page.visit()
    page.find("#translator").send_keys("T1")
    page.choose({"job.xlf": xliff})
    page.wait_for_segment(1)
    first = corrected(page, 0)
    assert page.box == first["text"]
    assert page.texts(".mirror .added") == [edit["new"] for edit in first["edits"]]
    assert page.text(".card p.source") == PAIRS[0].source
    assert page.text(".card p.mt") == PAIRS[0].mt
    page.wait(lambda: page.texts(".row > .target")[2] == corrected(page, 2)["text"])
    page.type(Keys.DELETE * len("Upgrade"), "Mejora")
    wanted = [page.box]
    page.confirm(then=2)

    page.retype("La aplicación")
    page.browser.refresh()
    page.wait_for_segment(2)
    assert (page.box, page.text("#count")) == ("La aplicación", "1 of 3")

    page.server.stop()
    page.type(" necesita", Keys.ENTER)
    page.wait(lambda: "does not answer" in page.text("#notice") and page.texts("#saved.offline"))
    page.browser.get("about:blank")
    page.server.start()
    page.browser.back()
    page.browser.refresh()
    page.wait_for_segment(2)
    page.type(" la cámara.")
    wanted.append("La aplicación necesita la cámara.")
    page.confirm(then=3)

    wanted.append(page.box)
    page.type(Keys.ENTER)
    for pair, text in zip(PAIRS, wanted, strict=False):
        xliff = xliff.replace(f">{pair.mt}", f' state="translated">{text}')
    assert page.download("job.xlf") == xliff

    log = page.server.log(page.job)
    assert [record["pe"] for record in log] == wanted
    assert log[0]["last_suggestion"] == first["text"]
    for record in log:
        assert (record["translator"], record["events"][-1]["kind"]) == ("T1", "confirm")
        assert record["active_ms"] == record["events"][-1]["ms"] > 0
        text = ""
        for event in record["events"]:
            if event["kind"] == "open":
                text = event["text"]
            elif "at" in event:
                text = text[: event["at"]] + event["text"] + text[event["at"] + event["removed"] :]
        assert text == record["pe"]


def test_the_next_segment_benefits_from_a_confirmed_one(page):
    mts = ["Abre el quux.", "Cierra el quux ahora.", "Puedes mover el quux.", "Usa el quux hoy."]
    page.open({"job.txt": "\n".join(mts)})
    page.wait(lambda: "quux" in page.texts(".row > .target")[3])
    for number in (1, 2):
        offered = page.box
        page.retype("¡" * (number - 1) + mts[number - 1].replace("quux", "panel"))
        page.confirm(then=number + 1)
    assert "panel" in page.text(".mirror .added")
    page.wait(lambda: "panel" in page.texts(".row > .target")[3])

    page.type(Keys.PAGE_UP)
    page.wait_for_segment(2)
    page.confirm(then=3)
    assert page.server.log(page.job)[1]["last_suggestion"] == offered


def test_each_edit_is_undone_by_key_or_click_even_after_typing(page):
    mt, source = f"🙂 {PAIRS[0].mt}", f"🙂 {PAIRS[0].source}"
    answer = page.server.post("correct", mt=mt, source=source)
    text, first, last = answer["text"], answer["edits"][0], answer["edits"][-1]
    assert first != last
    page.open(table([(source, mt)]))
    page.type("Ya ")
    page.press(Keys.ALT, "1")
    assert page.box == "Ya " + text.replace(first["new"], first["old"], 1)
    page.press(Keys.CONTROL, "z")
    assert (page.box, page.texts(".edit.undone")) == (f"Ya {text}", [])
    page.find(".edit:last-child").click()
    assert page.box == "Ya " + text.replace(last["new"], last["old"])
    page.find(".edit:last-child").click()
    page.find(".card .removed").click()
    assert page.texts(".edit.undone .old") == [first["old"]]
    page.press(Keys.ALT, "0")
    assert page.box == mt
    page.press(Keys.ALT, *(str(number + 1) for number in range(len(answer["edits"]))))
    assert page.box == text
    page.retype("Otra cosa")
    page.press(Keys.ALT, "1")
    assert (page.box, len(page.texts(".edit:disabled"))) == ("Otra cosa", len(answer["edits"]))


def test_prediction_completes_suggests_shades_and_moves(page):
    page.open(sample_job(3, 4))
    page.press(Keys.ALT, "m")
    assert (page.box, page.text(".ghost")) == ("", PAIRS[3].mt)
    page.type("Cada pers", Keys.TAB)
    page.wait(lambda: page.box.startswith("Cada persona"))
    page.retype("Cada persona")
    page.type(Keys.RIGHT)
    assert page.box == "Cada persona tiene"
    page.wait(lambda: page.text(".covered") == "Cada persona tiene")

    page.type(" ")
    page.wait(lambda: len(page.texts(".suggestions li")) > 1 and page.text(".ghost")[0] != " ")
    question = {"mt": PAIRS[3].mt, "source": PAIRS[3].source, "prefix": page.box}
    offered = page.server.post("complete", **question)["suggestions"]
    page.wait(lambda: page.texts(".suggestions li") == [text.strip() for text in offered])
    page.type(Keys.DOWN, Keys.ENTER)
    assert page.box == "Cada persona tiene " + offered[1]

    page.retype("Cada persona tiene un dife")
    page.wait(lambda: page.texts(".suggestions li")[:1] == ["diferentemove here"])
    page.type(Keys.TAB)
    assert page.box == "Cada persona tiene un diferente"
    assert "cursor" in page.text(".ghost")
    assert "diferente" not in page.text(".ghost")
    whole = page.box + page.text(".ghost")
    page.type(Keys.ENTER)
    page.wait(lambda: page.box == whole)
    page.confirm(then=2)

    # Enter comes before the completion does, and must not confirm half a sentence.
    assert page.box == ""
    page.type("Z", Keys.ENTER)
    page.wait(lambda: page.box.endswith("papel."))
    page.retype("Fin")
    page.wait(lambda: page.text(".ghost"))
    page.type(Keys.ESCAPE, Keys.ENTER)
    page.wait(lambda: page.text("#count") == "2 of 2")
    assert [record["pe"] for record in page.server.log(page.job)] == [whole, "Fin"]


def test_validation_keeps_what_was_selected_typed_or_deleted(page):
    page.open(sample_job(0))
    page.find("[data-mode=spans]").click()
    page.retype(PAIRS[0].mt)
    page.press(Keys.ALT, "k")
    page.press(Keys.CONTROL, "a")
    page.press(Keys.ALT, "kk")
    assert page.texts(".kept") == []

    box = page.find("textarea")
    on_first_word = 30 - box.size["width"] // 2
    ActionChains(page.browser).move_to_element_with_offset(
        box, on_first_word, 0
    ).double_click().perform()
    assert page.text(".kept") == "Upgrade"
    page.type("Zzyzx", Keys.END, Keys.LEFT * len(" más espacial."))
    page.press(Keys.ALT, "k")
    assert page.texts(".kept") == ["Zzyzx", "coger"]
    page.press(Keys.ALT, "r")
    page.wait(lambda: "Vuestro" not in page.box)
    assert page.texts(".kept") == ["Zzyzx", "coger"]
    assert "tu plan para coger más espacio" in page.box

    page.type(Keys.END, Keys.LEFT * len("espacio."), Keys.BACKSPACE * len("más "))
    assert page.text(".kept") == "Zzyzxcoger espacio"
    page.press(Keys.ALT, "r")
    answers = f"return performance.getEntriesByName(origin + '/api/revise?job={page.job}').length"
    page.wait(lambda: page.browser.execute_script(answers) == 2)
    assert "coger espacio" in page.box


def test_alternatives_come_on_pointing_and_by_key(page):
    page.open(sample_job(0))
    page.press(Keys.ALT, "0")
    ActionChains(page.browser).move_to_element(page.find(".word[data-start='8']")).perform()
    offered = page.wait(lambda: page.texts(".alternatives:not([hidden]) li"))
    assert len(offered) <= 4
    page.find(f".alternatives li:nth-child({offered.index('tu') + 1})").click()
    assert page.box == PAIRS[0].mt.replace("Vuestro", "tu")

    page.type(Keys.END, Keys.LEFT * 3)
    page.press(Keys.ALT, "a")
    offered = page.wait(lambda: page.texts(".alternatives:not([hidden]) li"))
    # The pointer's leaving must not close what a key has opened, or Enter would confirm.
    page.browser.execute_async_script(
        "document.querySelector('.card p.mt').onmouseleave(); setTimeout(arguments[0], 300)"
    )
    page.type(Keys.RIGHT * offered.index("espacio"), Keys.ENTER)
    assert page.box == "Upgrade tu plan para coger más espacio."
    assert page.text("#count") == "0 of 1"


@pytest.mark.parametrize("mode", ["plain", "prefix"])
def test_input_methods_right_to_left_text_and_markup(page, mode):
    markup = '<img src=x onerror="document.title=1"> &amp; </textarea>'
    arabic = "PDF افتح الملف الآن."
    page.open(table([("window", "请关闭窗户"), ("PDF", arabic), (markup, markup)]))
    page.find(f"[data-mode={mode}]").click()
    page.retype("请关闭")
    command = page.browser.execute_cdp_cmd
    command("Input.imeSetComposition", {"text": "chuang", "selectionStart": 6, "selectionEnd": 6})
    assert (page.box, page.text(".ghost")) == ("请关闭chuang", "")
    command("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Enter", "code": "Enter"})
    command("Input.insertText", {"text": "窗口"})
    assert (page.box, page.text("#count")) == ("请关闭窗口", "0 of 3")
    page.press(Keys.CONTROL, Keys.ENTER)
    page.wait_for_segment(2)

    sides = [page.find(part).value_of_css_property("direction") for part in ("textarea", ".card p")]
    assert sides == ["rtl", "ltr"]
    if mode == "prefix":
        ghost = page.text(".ghost")
        page.type(Keys.LEFT)
        assert page.box == ghost.split()[0]
    page.type(Keys.PAGE_DOWN)
    page.wait_for_segment(3)
    assert page.text(".card p.source") == page.text(".card p.mt") == markup
    assert page.texts("main img") == []


def test_a_study_hides_the_mt_and_the_aids(page):
    page.visit()
    page.find("summary").click()
    page.find("[name=is_study]").click()
    page.find("#translator").send_keys("T1")
    page.choose(sample_job(0, 2, 4, 5))
    page.wait_for_segment(1)
    page.press(Keys.ALT, "m")
    assert page.box
    assert page.texts(".edit, .added, .removed") == []
    assert page.texts(".actions button") == ["ConfirmEnter"]
    assert not page.find(".card p.mt").is_displayed()
    page.type(Keys.F1)
    assert "Download" in page.find("#keys").text and "raw MT" not in page.find("#keys").text
    assert page.text(".row > .target, .row > .mt") == ""


def test_refusals_are_shown_and_lose_nothing(page):
    page.visit()
    page.choose({"job.csv": "x,y\n1,2\n"})
    page.wait(lambda: "no column" in page.text("#notice"))
    page.choose({"job.txt": "uno\ndos\n"})
    page.wait_for_segment(1)
    page.retype("u\nno")
    page.type(Keys.ENTER)
    page.wait(lambda: "break the line" in page.text("#notice"))
    assert (page.box, page.text("#count")) == ("u\nno", "0 of 2")
    page.server.client.delete(f"/api/jobs/{page.job}")
    page.type("s")
    page.wait(lambda: page.text("#saved") == "Not saved")


def test_the_page_waits_for_a_long_retuning(page):
    page.server.upload("job.txt", b"uno\n")
    page.visit()
    page.wait(page.find("#retune").is_displayed)
    page.browser.execute_script("AbortSignal.timeout = () => AbortSignal.abort()")
    page.find("#retune").click()
    page.wait(lambda: "Confirm more" in page.text("#retuned"))


def test_the_api_docs_need_no_other_host(page):
    page.visit("/docs")
    page.wait(lambda: "/api/complete" in page.text(".opblock-summary-path").replace("\u200b", ""))
    script = "return performance.getEntriesByType('resource').map((entry) => entry.name)"
    assert all(url.startswith(page.server.url) for url in page.browser.execute_script(script))


def test_a_foreign_page_can_neither_teach_nor_upload(page):
    script = f"""const form = new FormData();
    form.set("file", new File(["casa"], "a.txt"));
    const lesson = new Blob([JSON.stringify({{mt: "casa", post_edit: "spam"}})]);
    const send = (route, body) =>
      fetch("{page.server.url}/api/" + route, {{method: "POST", mode: "no-cors", body}});
    Promise.all([send("jobs", form), send("learn", lesson)]).then(() => document.title = "sent");"""
    with stand_in(lambda _: (200, "text/html", f"<script>{script}</script>")) as url:
        page.browser.get(url)
        page.wait(lambda: page.browser.title == "sent")
    assert page.server.client.get("/api/jobs").json() == []
    assert PostEditor.load(page.server.model).learnt() == []


def test_any_sequence_of_undoing_and_redoing_gives_the_edits_that_are_left(page):
    """Few distinct words make the texts as ambiguous to compare as they can be."""
    script = """
    const [cases, done] = arguments;
    import("/js/edits.js").then(({ Edits }) => done(cases.map(({ mt, edits, text, flips }) => {
      const followed = new Edits(mt, edits);
      for (const index of flips) {
        const { edit, start, end } = followed.locate(text)[index];
        text = text.slice(0, start) + followed.flip(edit) + text.slice(end);
      }
      return text;
    })));"""
    chance, cases, wanted = random.Random(0), [], []
    for _ in range(200):
        mt, edits = "", []
        for _ in range(chance.randint(1, 4)):
            mt += chance.choice(["la ", "de ", "🙂 "])
            old, new = chance.sample(["", "la ", "de ", "de la ", "casa "], 2)
            edits.append(Edit(len(mt), len(mt + old), old, new, None, ()))
            mt += old
        flips = chance.choices(range(len(edits)), k=5)
        left = [edit for index, edit in enumerate(edits) if flips.count(index) % 2 == 0]
        wanted.append(apply_edits(mt, left))
        listed = [edit._asdict() for edit in edits]
        cases.append({"mt": mt, "edits": listed, "text": apply_edits(mt, edits), "flips": flips})
    page.visit()
    assert page.browser.execute_async_script(script, cases) == wanted


def test_the_token_is_the_browsers_password(page, serve):
    page.server = serve(token="0123456789abcdef")
    page.browser.get(page.server.url.replace("//", "//anyone:0123456789abcdef@"))
    page.choose(sample_job(0, 1))
    page.wait_for_segment(1)
    page.confirm(then=2)
    assert page.text("#count") == "1 of 2"
