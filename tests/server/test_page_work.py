"""A day's work in the page: tags, notes, finding, repeats, downloading, and a second tab."""

import re

from selenium.webdriver import ActionChains, Keys
from small_models import sample

PAIR = sample("test")[0]


def xliff(*units):
    body = "".join(f'<trans-unit id="{n}"{unit}</trans-unit>\n' for n, unit in enumerate(units))
    head = '<xliff version="1.2"><file original="a" source-language="en" target-language="es">'
    return {"job.xlf": f"{head}<body>\n{body}</body></file></xliff>"}


def unit(source, target, state="needs-review-translation", attributes="", note=""):
    note = note and f"<note>{note}</note>"
    return f'{attributes}><source>{source}</source><target state="{state}">{target}</target>{note}'


def targets(content):
    return re.findall(r'<target state="(.*?)">(.*?)</target>', content)


def put_caret(page, before):
    script = "const box = document.querySelector('textarea'); box.setSelectionRange(...arguments)"
    page.browser.execute_script(script, *[page.box.index(before)] * 2)


def chip(page, number):
    """The mouse over a chip, which lies under the text box."""
    script = "return document.querySelectorAll('.mirror .tag')[arguments[0]].getClientRects()[0]"
    place = page.browser.execute_script(script, number)
    chain = ActionChains(page.browser, duration=0)
    chain.w3c_actions.pointer_action.move_to_location(place["x"] + 9, place["y"] + 9)
    return chain


def shown_rows(page):
    return page.texts(".row:not(.passed) > .number")


def test_tags_are_chips_that_move_and_come_back(page):
    page.open(
        xliff(
            unit(
                'A <g id="1">blue</g> <g id="2">kite</g>', '<g id="1">Azul</g> <g id="2">cometa</g>'
            ),
            unit('Press <g id="1">Stop</g> here<x id="2"/>', "Pulsa Parar aquí"),
        )
    )
    page.press(Keys.ALT, "0")
    assert page.texts(".mirror .tag") == ["<g1>", "</g1>", "<g2>", "</g2>"]
    page.type(Keys.HOME, Keys.RIGHT, "x", Keys.BACKSPACE, Keys.END, Keys.BACKSPACE)
    assert (page.box, page.texts(".checks .tag")) == ("<g1>Azul</g1> <g2>cometa", ["</g2>"])
    page.type(Keys.ENTER)
    page.wait(lambda: "tag" in page.text("#notice"))
    page.press(Keys.ALT, "t")
    chip(page, 0).double_click().perform()
    page.press(Keys.ALT, ".")
    assert page.box == "<g2>cometa</g2> <g1>Azul</g1>"
    page.confirm(then=2)

    page.press(Keys.ALT, "0")
    assert page.texts(".checks .tag") == ["<g1>", "</g1>", "<x2/>"]
    put_caret(page, "arar")
    page.press(Keys.ALT, "tt")
    assert (page.box, page.texts(".checks .tag")) == ("Pulsa <g1>Parar</g1><x2/> aquí", [])
    chip(page, 2).click_and_hold().move_by_offset(200, 0).release().perform()
    assert page.box == "Pulsa <g1>Parar</g1> aquí<x2/>"
    put_caret(page, "<g1>")
    page.press(Keys.ALT, ",")
    assert page.box == "<g1>Pulsa Parar</g1> aquí<x2/>"
    page.press(Keys.ALT, ".")
    page.type(Keys.ENTER)
    assert targets(page.download("job.xlf")) == [
        ("translated", '<g id="2">cometa</g> <g id="1">Azul</g>'),
        ("translated", 'Pulsa <g id="1">Parar</g> aquí<x id="2"/>'),
    ]


def test_all_of_the_file_is_shown_and_comes_back_with_its_states(page):
    limited = ' maxwidth="12" size-unit="char"'
    page.visit()
    page.choose(
        xliff(
            unit("Done", "Hecho", "final"),
            unit("Brand", "Marca", attributes=' translate="no"'),
            unit("Close it", "Ciérralo", attributes=limited, note="A &lt;i&gt;button"),
            unit("Nothing yet", "", "new"),
            unit(PAIR.source, PAIR.mt, "new"),
            unit("Close it", "Cerrar", "new"),
        )
    )
    page.wait_for_segment(3)
    assert page.texts(".row > .target")[:2] == ["Hecho", "Marca"]
    assert page.texts(".remarks")[:2] == ["Confirmed in the file", "Locked in the file"]
    assert (page.text(".notes"), page.text("#count")) == ("A <i>button", "1 of 5")
    page.retype("Ciérralo ahora")
    assert page.text(".limit.warning") == "14 of at most 12 characters"
    page.retype("Cierra")
    page.confirm(then=4)
    assert (page.texts(".row > .target")[5], page.texts(".remarks")[5]) == (
        "Cierra",
        "Filled in from segment 3",
    )
    assert page.text("#savings") == "ape saved 0 of 1 word edits (0%)"
    page.type("Nada aún")
    page.confirm(then=5)
    corrected = page.box
    page.press(Keys.ALT, "s")
    page.find("#unconfirmed").click()
    page.find("#file-link").send_keys("")
    review = "needs-review-translation"
    assert targets(page.download("job.xlf")) == [
        *(("final", "Hecho"), (review, "Marca"), ("translated", "Cierra")),
        *(("translated", "Nada aún"), (review, corrected), (review, "Cierra")),
    ]
    plain = page.server.client.get(f"/api/jobs/{page.job}/file").text
    assert targets(plain)[4:] == [("new", PAIR.mt), ("new", "Cerrar")]


def test_finding_filtering_and_replacing(page):
    page.open(
        xliff(
            unit('One <g id="1">G</g>', 'Zork <g id="1">g</g> zork', "new"),
            unit(PAIR.source, PAIR.mt),
            unit("Zork 25", "Zork 52"),
            unit("Zork!", "¡zork!", "final"),
        )
    )

    def choose(name, rows):
        page.find(f"#filter [value={name}]").click()
        page.wait(lambda: shown_rows(page) == rows)

    choose("unconfirmed", ["1", "2", "3"])
    choose("warned", ["3"])
    assert "25" in page.text(".remarks .warning")
    page.find("#filter [value=changed]").click()
    page.wait(lambda: "2" in shown_rows(page) and "4" not in shown_rows(page))
    choose("all", ["1", "2", "3", "4"])

    page.press(Keys.CONTROL, "f")
    page.type("zork")
    page.wait(lambda: shown_rows(page) == ["1", "3", "4"])
    page.type(Keys.ESCAPE, Keys.PAGE_DOWN)
    page.wait_for_segment(3)
    before = page.texts(".row > .target")
    page.find("#match-case").click()
    page.find("#replacement").send_keys("$&")
    page.find("#replace-all").click()
    page.wait(lambda: page.text("#found") == "Replaced in 2 segments")
    assert page.texts(".row > .target") == [text.replace("zork", "$&") for text in before]
    page.find("#undo-replace").click()
    page.wait(lambda: page.text("#found") == "Undone in 2 segments")
    assert (page.texts(".row > .target"), page.texts(".confirmed > .number")) == (before, ["4"])

    page.press(Keys.CONTROL, "f")
    page.type("g1")
    page.find("#replace-all").click()
    page.wait(lambda: page.text("#found") == "Replaced in 0 segments")


def test_two_tabs_keep_both_texts(page):
    page.open({"job.txt": "uno\ndos\n"})
    browser, url = page.browser, page.browser.current_url
    first = browser.current_window_handle
    browser.switch_to.new_window("tab")
    try:
        browser.get(url)
        page.wait_for_segment(1)
        page.retype("del segundo")
        page.confirm(then=2)
    finally:
        browser.close()
        browser.switch_to.window(first)
    page.retype("del primero")
    page.wait(lambda: page.texts(".rivals .text") == ["del segundo"])
    browser.refresh()
    page.wait_for_segment(1)
    assert (page.box, page.texts(".rivals .text")) == ("del primero", ["del segundo"])
    page.find(".rivals button").click()
    page.wait(lambda: not page.texts(".rivals .text"))
    assert page.box == "del segundo"


def test_an_edit_says_why_and_can_be_switched_off_there_or_in_the_list(page):
    for mt in ("Abre el <b>quux</b>.", "Cierra ese quux ahora.", "Un quux basta."):
        page.server.post("learn", mt=mt, post_edit=mt.replace("quux", "panel"), context="shop")
    mts = "Mi quux.\nTu quux.\n"
    job = page.server.upload("job.txt", mts.encode(), context="shop").json()["id"]
    page.visit(f"/job.html?id={job}")
    page.wait_for_segment(1)
    page.wait(lambda: page.texts(".row > .target")[1] == "Tu panel.")
    assert "made 3 times of 3" in page.text(".reasons span")
    for word in ("quux", "panel", "quux"):
        page.find(".reasons button").click()
        wanted = (f"Mi {word}.", f"Tu {word}.")
        page.wait(lambda wanted=wanted: (page.box, page.texts(".row > .target")[1]) == wanted)

    page.find(".reasons a").click()
    page.wait(lambda: page.texts("#rules .off .new") == ["panel"])
    page.find("#search").clear()
    page.find("#search").send_keys("no such words")
    page.wait(lambda: page.find("#none").is_displayed())
    page.find("#search").clear()
    page.find("#search").send_keys("quux")
    page.wait(lambda: page.texts("#rules .old") == ["quux"])
    page.find(".switch [value=on]").click()
    page.wait(lambda: page.texts("[aria-pressed=true]") == ["On"])
    assert page.server.post("correct", mt="Su quux.", context="shop")["text"] == "Su panel."
    page.find("#context").clear()
    page.find("#context").send_keys("other")
    page.wait(lambda: not page.texts("#rules li"))
