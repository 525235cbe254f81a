"""Drives the server's pages in a browser, as a translator would."""

import time

from selenium.webdriver import ActionChains, Keys


class Page:
    def __init__(self, browser, server, folder):
        self.browser, self.server, self.folder = browser, server, folder
        self.downloads = folder / "downloads"
        browser.execute_cdp_cmd(
            "Browser.setDownloadBehavior",
            {"behavior": "allow", "downloadPath": str(self.downloads)},
        )

    def visit(self, path="/"):
        self.browser.get(self.server.url + path)

    def choose(self, files):
        """`files` maps names to contents."""
        for name, content in files.items():
            (self.folder / name).write_bytes(content.encode())
        self.find("#file").send_keys("\n".join(str(self.folder / name) for name in files))

    def open(self, files):
        self.visit()
        self.choose(files)
        self.wait_for_segment(1)

    @property
    def job(self):
        return self.browser.current_url.partition("id=")[2].partition("#")[0]

    @property
    def box(self):
        return self.browser.execute_script("return document.querySelector('textarea')?.value")

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.browser.execute_script(script, selector)

    def text(self, selector):
        return "".join(self.texts(selector))

    def type(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()

    def press(self, modifier, *keys):
        chain = ActionChains(self.browser, duration=0)
        chain.key_down(modifier).send_keys(*keys).key_up(modifier).perform()

    def retype(self, text):
        self.press(Keys.CONTROL, "a")
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})

    def wait(self, condition):
        deadline = time.monotonic() + 30
        while not (result := condition()):
            assert time.monotonic() < deadline, f"box: {self.box!r}; {self.text('#notice')}"
            time.sleep(0.05)
        return result

    def wait_for_segment(self, number):
        self.wait(lambda: self.text("[aria-busy=false] .row.active .number") == str(number))

    def confirm(self, then):
        self.type(Keys.ENTER)
        self.wait_for_segment(then)

    def download(self, name):
        self.wait(lambda: self.texts("#finish[open]"))
        self.type(Keys.ENTER)
        self.wait((self.downloads / name).exists)
        return (self.downloads / name).read_bytes().decode()
