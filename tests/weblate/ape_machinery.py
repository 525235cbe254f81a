from weblate.machinery.libretranslate import LibreTranslateTranslation


class Ape(LibreTranslateTranslation):
    name = "ape"
    cache_translations = False
