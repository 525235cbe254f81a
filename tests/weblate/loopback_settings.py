"""Weblate's settings for the test: its own example, with every service on loopback."""

import os
import sys

from weblate.machinery.defaults import DEFAULT_WEBLATE_MACHINERY
from weblate.settings_example import *  # noqa: F403
from weblate.settings_example import CACHES, DATABASES, LOGGING

DATA_DIR = os.environ["WEBLATE_DATA"]
CACHE_DIR = f"{DATA_DIR}/cache"
MEDIA_ROOT, STATIC_ROOT = f"{DATA_DIR}/media", f"{CACHE_DIR}/static"
SECRET_KEY = os.environ["WEBLATE_SECRET_KEY"]
SITE_DOMAIN = f"127.0.0.1:{os.environ['WEBLATE_PORT']}"
SITE_URL = f"http://{SITE_DOMAIN}"
OTP_WEBAUTHN_RP_ID, OTP_WEBAUTHN_ALLOWED_ORIGINS = "localhost", ["http://localhost"]
DATABASES["default"] |= {"NAME": "postgres", "PORT": os.environ["POSTGRES_PORT"]}
CELERY_BROKER_URL = CELERY_RESULT_BACKEND = f"redis://127.0.0.1:{os.environ['REDIS_PORT']}"
CACHES = {"default": CACHES["default"] | {"LOCATION": f"{CELERY_BROKER_URL}/1"}}
LOGGING["loggers"]["weblate"]["level"] = "INFO"

# What docs/weblate.md asks for.
WEBHOOK_PRIVATE_ALLOWLIST = ["127.0.0.1"]
WEBLATE_MACHINERY = (*DEFAULT_WEBLATE_MACHINERY, "ape_machinery.Ape")

# Nothing leaves this machine.
ENABLE_AVATARS = WEBSITE_ALERTS_ENABLED = PROJECT_WEB_RESTRICT_PRIVATE = False
PROJECT_WEB_RESTRICT_NUMERIC = False
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"


def _refuse_other_hosts(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if host not in ("127.0.0.1", b"127.0.0.1", "::1", "localhost", None):
        with open(f"{DATA_DIR}/refused-hosts", "a") as log:  # noqa: PTH123
            print(host, file=log)
        raise OSError(f"{host} is not on loopback")


sys.addaudithook(_refuse_other_hosts)
