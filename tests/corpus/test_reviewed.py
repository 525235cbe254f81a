"""Learning from two versions of a file or a folder."""

import pytest
from user_files import saved, tree, triples

from ape.corpus.location import corpus_files
from ape.errors import ApeError, ApeWarning

pytestmark = pytest.mark.filterwarnings("ignore::ape.errors.ApeWarning")


def sides(folder, ending, **contents):
    return ",".join(f"{r}={saved(folder, f'{r}{ending}', text)}" for r, text in contents.items())


def android(**strings):
    body = "".join(f'<string name="{key}">{text}</string>' for key, text in strings.items())
    return f"<resources>{body}</resources>"


def test_resources_pair_by_key(tmp_path):
    corpus = sides(
        tmp_path,
        ".json",
        mt='{"a": "Feile", "b": "gut", "c": "weg", "d": "Close"}',
        pe='{"neu": "neu", "d": "Zu", "b": "gut", "a": "Datei"}',
        src='{"a": "file", "b": "good", "d": "Close"}',
    )
    with pytest.warns(ApeWarning, match="line 1 and 1 more: .*has no MT"):
        assert triples(corpus) == [("gut", "gut", "good"), ("Feile", "Datei", "file")]


def test_catalogues_pair_by_context_and_source(tmp_path):
    def entry(context, text, fuzzy):
        return "#, fuzzy\n" * fuzzy + f'msgctxt "{context}"\nmsgid "file"\nmsgstr "{text}"\n\n'

    before = entry("a", "Feile", True) + entry("b", "alt", False) + entry("c", "roh", True)
    after = entry("c", "roh", True) + entry("b", "alt", False) + entry("a", "Datei", False)
    assert triples(sides(tmp_path, ".po", mt=before, pe=after)) == [("Feile", "Datei", "file")]


def test_running_text_pairs_around_added_and_removed_paragraphs(tmp_path):
    before = ["Öffne die Feile jetzt", "Gleich", "Ganz weg damit", "Die Feile ist leer", "Ende"]
    after = ["Hinweis vorab", "Öffne die Datei jetzt", "Gleich", "Die Datei ist leer", "Ende"]
    texts = {"mt": before, "pe": after, "src": "abcde"}
    corpus = sides(tmp_path, ".md", **{role: "\n\n".join(text) for role, text in texts.items()})
    assert triples(corpus) == [
        (before[i], after[j], "abcde"[i]) for i, j in ((0, 1), (1, 2), (3, 3), (4, 4))
    ]


def test_folders_pair_by_path_in_the_language_at_hand(tmp_path):
    for role, word in (("mt", "Feile"), ("pe", "Datei")):
        files = {
            "res/values/strings.xml": android(a="file"),
            "res/values-de/strings.xml": android(a=word),
            "res/values-fr/strings.xml": android(a="lime"),
            "web/de.yml": f"de:\n  b: {word}n",
            "web/en.yml": "en:\n  b: files",
            "package.json": '{"name": "app", "description": "The app for the web"}',
        }
        tree(tmp_path / role, files)
    saved(tmp_path / "mt/web", "only.de.json", '{"a": "b"}')
    corpus = f"mt={tmp_path}/mt,pe={tmp_path}/pe,src={tmp_path}/pe"
    with pytest.warns(ApeWarning, match=r"only\.de\.json: not learnt from"):
        found = triples(corpus, lang="de")
    assert found == [("Feile", "Datei", "file"), ("Feilen", "Datein", "files")]
    assert len(corpus_files(corpus)) == 19
    with pytest.raises(ApeError, match="nothing to learn from"):
        triples(corpus, lang="ja")


def test_a_translation_and_its_source_serve_with_an_engine(tmp_path):
    corpus = sides(tmp_path, ".xml", pe=android(a="Datei"), src=android(a="file"))
    assert triples(corpus, mt_command="cat") == [("file", "Datei", "file")]


def test_what_cannot_be_paired_is_refused(tmp_path):
    json, yaml = saved(tmp_path, "a.json", '{"a": "b"}'), saved(tmp_path, "a.yml", "a: b")
    other = saved(tmp_path, "b.json", '{"c": "b"}')
    for corpus, message in [
        (json, "only one version"),
        (f"mt={json},pe={yaml}", "is json, but .* is yaml"),
        (f"mt={json},pe={other}", "must be the same job"),
        (f"mt={json},pe={tmp_path}", "a folder for every side"),
    ]:
        with pytest.raises(ApeError, match=message):
            triples(corpus)


def test_a_review_counts_though_the_tool_still_calls_it_mt(tmp_path):
    def job(*texts):
        target = '<target state="translated" state-qualifier="leveraged-mt">{}</target>'
        unit = f'<trans-unit id="{{}}"><source>file</source>{target}</trans-unit>'
        return (
            f"<xliff><file>{''.join(unit.format(*one) for one in enumerate(texts))}</file></xliff>"
        )

    raw = job("Feile", "gut")
    reviewed = sides(tmp_path, ".xlf", mt=raw, pe=job("Datei", "gut"))
    assert triples(reviewed) == [("Feile", "Datei", "file"), ("gut", "gut", "file")]
    assert triples(sides(tmp_path, ".xlf", mt=raw, pe=raw)) == []
