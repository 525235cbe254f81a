"""ape with a real Weblate, PostgreSQL, Redis, Celery and Apertium. `make test-weblate` runs it."""

import base64
import io
import json
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import pytest

from ape.editor import PostEditor

TOKEN, PASSWORD = secrets.token_hex(16), secrets.token_hex(16)
SECRET = base64.b64encode(secrets.token_bytes(32)).decode()
# Weblate would look up its latest release on the internet, unless that is in its cache.
PREPARE = """
from django.core.cache import cache
from django.utils.timezone import now
from weblate.auth.models import User
from weblate.utils import version
cache.set(version.CACHE_KEY, [version.Release(version.VERSION, now())], None)
print(User.objects.get(username="admin").auth_token.key)
"""
CATALOGUE = r"""
msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=2; plural=n != 1;\n"

#, c-format
msgid "Open the curtain of %s."
msgstr ""

#, python-brace-format
msgid "{name} closes the curtain."
msgstr ""

#, c-format
msgid "You can print the curtain for %d euros."
msgstr ""

#, c-format
msgid "Delete %d page from your folder."
msgid_plural "Delete %d pages from your folder."
msgstr[0] ""
msgstr[1] ""

#, safe-html
msgid "Read <a href=\"/help\">the guide</a> before you <b>upgrade</b> your plan."
msgstr ""
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while True:
        with suppress(OSError, httpx.TransportError):
            if result := condition():
                return result
        assert time.monotonic() < deadline, "waited in vain; the logs are in the test's folder"
        time.sleep(0.3)


@contextmanager
def running(command, log, port=None, **options):
    with (
        log.open("w") as output,
        subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=output, process_group=0, **options
        ) as process,
    ):
        try:
            if port:
                wait(lambda: socket.create_connection(("127.0.0.1", port)).close() or True)
            yield
        finally:
            os.killpg(process.pid, signal.SIGINT if "postgres" in log.name else signal.SIGKILL)


@contextmanager
def postgres(log):
    programs = Path(subprocess.check_output(["pg_config", "--bindir"], text=True).strip())
    # PostgreSQL refuses to run as root.
    user, port = "postgres" if os.geteuid() == 0 else None, free_port()
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        options = {"user": user, "cwd": folder}
        create = [programs / "initdb", "-D", "data", "-U", "weblate", "-A", "trust", "-E", "UTF8"]
        subprocess.run([*create, "--no-sync"], check=True, capture_output=True, **options)
        start = [programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-F", "-k", ""]
        with running(start, log, **options):
            ready = [programs / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port)]
            wait(lambda: subprocess.call(ready) == 0)
            yield port


class Weblate:
    def __init__(self, folder, stack):
        self.folder, programs = folder, Path(os.environ["WEBLATE_ENV"]).absolute() / "bin"
        port, redis = free_port(), free_port()
        (folder / "data").mkdir()
        self.program, self.url = programs / "weblate", f"http://127.0.0.1:{port}"
        self.environment = {
            "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
            "LANG": "C.UTF-8",
            "PYTHONPATH": str(Path(__file__).parent),
            "DJANGO_SETTINGS_MODULE": "loopback_settings",
            "WEBLATE_DATA": str(folder / "data"),
            "WEBLATE_SECRET_KEY": secrets.token_hex(32),
            "WEBLATE_PORT": str(port),
            "REDIS_PORT": str(redis),
            "POSTGRES_PORT": str(stack.enter_context(postgres(folder / "postgres.log"))),
        }
        start = ["redis-server", "--bind", "127.0.0.1", "--port", redis, "--save", ""]
        stack.enter_context(running(start, folder / "redis.log", redis, cwd=folder))
        self.manage("migrate")
        self.manage("createadmin", "--password", PASSWORD, "--email", "admin@ape.test")
        token = self.manage("shell", "-c", PREPARE).split()[-1]
        worker = [programs / "celery", "--app=weblate.utils", "worker", "--pool=solo"]
        worker += ["--queues=celery,notify,memory,translate", "--without-gossip"]
        stack.enter_context(running(worker, folder / "celery.log", env=self.environment))
        start = [self.program, "runserver", "--noreload", "--skip-checks", f"127.0.0.1:{port}"]
        stack.enter_context(running(start, folder / "weblate.log", port, env=self.environment))
        options = {"trust_env": False, "timeout": 180}
        headers = {"Authorization": f"Token {token}"}
        self.api = httpx.Client(base_url=f"{self.url}/api/", headers=headers, **options)
        self.browser = httpx.Client(base_url=self.url, follow_redirects=True, **options)
        login = {"username": "admin", "password": PASSWORD, "csrfmiddlewaretoken": self.csrf()}
        self.browser.post("/accounts/login/", data=login).raise_for_status()

    def manage(self, *arguments):
        command = [self.program, *arguments]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    def csrf(self):
        page = self.browser.get("/accounts/login/").text
        return re.search(r'name="csrfmiddlewaretoken"\s+value="(\w+)"', page)[1]

    def call(self, method, path, **options):
        response = self.api.request(method, path, **options)
        assert response.is_success, response.text[:2000]
        return response.json()

    def units(self, language="es"):
        return self.call("GET", f"translations/shop/app/{language}/units/")["results"]

    def suggestions(self, unit, service="libretranslate"):
        """As the editor asks for them: one for each plural form."""
        form = {"csrfmiddlewaretoken": self.csrf()}
        answer = self.browser.post(f"/js/translate/{service}/{unit['id']}/", data=form).json()
        assert answer["responseStatus"] == 200, answer
        return [found["text"] for found in answer["translations"]]

    def save(self, unit, texts, state=20):
        """State 10 is "needs editing", 20 "translated" and 30 "approved"."""
        self.call("PATCH", f"units/{unit['id']}/", json={"target": texts, "state": state})


@pytest.fixture(scope="module")
def model(sample_model, tmp_path_factory):
    link = tmp_path_factory.mktemp("ape") / "model"
    link.symlink_to(sample_model)
    return link


@pytest.fixture(scope="module")
def weblate(model, tmp_path_factory):
    """Set up as docs/weblate.md says."""
    with ExitStack() as stack:
        port = free_port()
        serve = [Path(sys.executable).with_name("ape"), "serve", model, "--port", port]
        serve += ["--mt-command", "apertium -u eng-spa", "--languages", "en", "es"]
        environment = os.environ | {"APE_TOKEN": TOKEN, "APE_WEBLATE_SECRET": SECRET}
        stack.enter_context(running(serve, model.with_name("ape.log"), port, env=environment))
        ape = f"http://127.0.0.1:{port}/contexts/shop"
        weblate = Weblate(tmp_path_factory.mktemp("weblate"), stack)
        for service in ("libretranslate", "ape"):
            settings = json.dumps({"url": ape, "key": TOKEN})
            weblate.manage("install_machinery", "--service", service, "--configuration", settings)
        project = {"name": "Shop", "slug": "shop", "web": weblate.url, "translation_review": True}
        weblate.call("POST", "projects/", json=project)
        component = {"name": "App", "slug": "app", "file_format": "po", "new_lang": "none"}
        component |= {"filemask": "po/*.po", "vcs": "local", "repo": "local:"}
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for code in ("es", "es_MX"):
                archive.writestr(f"po/{code}.po", CATALOGUE)
        upload = {"zipfile": ("app.zip", packed.getvalue())}
        made = weblate.call("POST", "projects/shop/components/", data=component, files=upload)
        if made.get("task_url"):
            wait(lambda: weblate.call("GET", made["task_url"])["completed"])
        for code in ("es", "es_MX"):
            wait(lambda code=code: len(weblate.units(code)) == 5)
        webhook = {"webhook_url": f"{ape}/weblate", "secret": SECRET, "event_filter": "content"}
        addon = {"name": "weblate.webhook.webhook", "configuration": webhook}
        weblate.call("POST", "components/shop/app/addons/", json=addon)
        yield weblate
        assert not (weblate.folder / "data" / "refused-hosts").exists()


def learnt(model):
    return [entry[1:] for entry in PostEditor.load(model, context="shop").learnt()]


def test_suggestions_keep_placeholders_plurals_and_html(weblate):
    _, named, _, plural, html = weblate.units()
    assert re.fullmatch(r"\{name\} \w+ la cortina\.", *weblate.suggestions(named))
    one, many = weblate.suggestions(plural)
    assert "%d página " in one and "%d páginas " in many
    (text,) = weblate.suggestions(html)
    assert re.findall("<.*?>", text) == re.findall("<.*?>", html["source"][0])
    # Apertium says "vuestro plan", which the sample's post-editors change.
    assert "tu plan" in text


def test_a_correction_made_twice_shows_in_the_next_suggestion(weblate, model):
    """The word is not in the sample, so no earlier post-edit speaks against the correction."""
    first, second, third, *_ = weblate.units()
    assert "cortina" in weblate.suggestions(third, "ape")[0]
    post_edits = []
    for unit, state in ((first, 20), (second, 30)):
        post_edits.append(weblate.suggestions(unit)[0].replace("cortina", "vista"))
        weblate.save(unit, post_edits[-1:], state)
    wait(lambda: len(learnt(model)) == 2)
    sources = [first["source"][0], second["source"][0]]
    assert [pair[1:] for pair in learnt(model)] == list(zip(post_edits, sources, strict=True))
    assert "cortina de %s" in learnt(model)[0][0]
    for service in ("libretranslate", "ape"):
        (text,) = weblate.suggestions(third, service)
        assert "la vista" in text and "%d" in text


def test_automatic_translation_teaches_nothing_until_it_is_approved(weblate, model):
    before = len(learnt(model))
    form = {"mode": "fuzzy", "q": "state:empty", "auto_source": "mt", "threshold": 80}
    form["engines"] = ["libretranslate"]
    weblate.call("POST", "translations/shop/app/es_MX/autotranslate/", json=form)
    units = weblate.units("es_MX")
    assert all(all(unit["target"]) and unit["fuzzy"] for unit in units)
    plural = units[3]
    assert "%d página " in plural["target"][0] and "%d páginas " in plural["target"][1]

    def post_edits():
        return [pair[1] for pair in learnt(model)[before:]]

    # Weblate's one worker delivers in order, so the automatic translations have come by then.
    weblate.save(plural, plural["target"], 30)
    wait(lambda: post_edits() == plural["target"][:2])
    changed = [text.replace("página", "hoja") for text in plural["target"]]
    weblate.save(plural, changed)
    wait(lambda: post_edits() == changed[:2])
    weblate.save(plural, changed, 10)
    wait(lambda: post_edits() == [])
