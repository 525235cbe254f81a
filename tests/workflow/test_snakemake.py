"""Plain `snakemake`, with the shipped configurations."""

import json
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import kenlm
import pytest
import sacrebleu
from workflow_runs import ROOT, SNAKEMAKE, planned_rules, run, write_dump

from ape import PostEditor
from ape.errors import ApeError
from ape.stages.pairs import load_pairs
from ape.stages.read import download

SAMPLE = ["--config", "tuning={rounds: 2}", "gate={max_segments: 300}"]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The workflow under an awkward path, after a run on the sample."""
    folder = tmp_path_factory.mktemp("checkout") / "my team's data"
    for name in ("workflow", "config", "data"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "Snakefile", folder)
    targets = ["all", "arpa", "learning_curve"]
    assert "The model saves" in run(folder, *SNAKEMAKE, *targets, *SAMPLE).stdout
    return folder


def test_the_sample_gives_a_model_that_helps_and_a_true_report(checkout):
    results = checkout / "results/sample"
    mt, source, pe = (
        (checkout / f"data/test.{side}").read_text().splitlines() for side in ("mt", "src", "pe")
    )
    output = [c.text for c in PostEditor.load(results / "model").correct_many(mt, source)]
    assert (results / "report/test.final").read_text().splitlines() == output
    report = json.loads((results / "report/report.json").read_text())
    bleu = sacrebleu.corpus_bleu(output, [pe]).score
    assert report["systems"]["final"]["scores"]["BLEU"] == pytest.approx(bleu)
    assert bleu > sacrebleu.corpus_bleu(mt, [pe]).score + 5
    stages = {stage["stage"]: stage for stage in report["training"]["stages"]}
    assert {"clean", "align", "tune phrase", "tune hiero", "gate"} <= set(stages)
    assert all(stage["seconds"] > 0 and stage["peak_megabytes"] > 5 for stage in stages.values())
    assert kenlm.Model(str(results / "arpa/language_model.arpa")).order == 5


def test_the_learning_curve_rises_to_the_models_own_score(checkout):
    folder = checkout / "results/sample/learning-curve"
    report = json.loads((folder / "report.json").read_text())
    points = report["training"]["learning_curve"]
    assert [point["pairs"] for point in points] == [points[-1]["pairs"] // n for n in (8, 4, 2, 1)]
    assert points[-1]["ter"] == pytest.approx(report["systems"]["final"]["scores"]["TER"])
    assert points[0]["ter"] > points[2]["ter"] > points[3]["ter"]
    assert "Would more data help?" in (folder / "report.html").read_text()


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ("seed=0", set()),
        ("glossary=terms.tsv", {"bundle", "evaluate", "publish"}),
        (
            "language_model={order: 3}",
            {"language_model", "tune", "combine", "gate", "bundle", "evaluate", "publish"},
        ),
    ],
)
def test_a_changed_setting_reruns_only_what_depends_on_it(checkout, change, rules):
    (checkout / "terms.tsv").write_text("lima\tarchivo\n")
    (checkout / "data/train.mt").touch()
    assert planned_rules(checkout, *SAMPLE, change) == rules


def test_the_papers_table_with_monolingual_text_and_a_further_system(tmp_path):
    for name, rows in {"train": (0, 60), "dev": (60, 80), "test": (80, 100)}.items():
        write_dump(tmp_path / name, *rows)
    settings = [
        *("corpus=train", "dev=dev", "test=test", "lang=gl", "tuning={rounds: 1}"),
        *(
            f"monolingual={ROOT}/data/dev.pe,encoding=utf-8",
            "join={dev: 'dev.pe,encoding=utf-8', test: test.pe}",
        ),
    ]
    paper = ["--directory", tmp_path, "--configfile", "config/paper.yaml"]
    run(ROOT, *SNAKEMAKE, *paper, "--config", *settings)
    report = json.loads((tmp_path / "results/paper/report/report.json").read_text())
    assert len(report["training"]["paper_table"]["systems"]) == 4
    ter = {name: system["scores"]["TER"] for name, system in report["systems"].items()}
    # The further system is the post-edit itself.
    assert ter["joined"] < ter["combined"] - 5
    corpus = tmp_path / "results/paper/corpus"
    a1, hybrid = ((corpus / name / "mt_pe_links.npy").read_bytes() for name in ("a1", "main"))
    assert a1 != hybrid


@pytest.fixture
def mirror(shared, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    files = partial(SimpleHTTPRequestHandler, directory=shared / "data/mlqe-pe-archives")
    with HTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_mlqe_pe_is_downloaded_once(mirror, tmp_path):
    arguments = [
        *("results/mlqe-pe/split", "--directory", tmp_path, "--configfile", "config/mlqe-pe.yaml"),
        *("--config", f"download={{base_url: '{mirror}'}}"),
    ]
    run(ROOT, *SNAKEMAKE, *arguments)
    (dump,) = tmp_path.glob("results/mlqe-pe/dumps/*/read")
    assert len(load_pairs(dump)) == 7000
    assert len(load_pairs(tmp_path / "results/mlqe-pe/given/test")) == 1000
    assert planned_rules(ROOT, *arguments) == set()


@pytest.mark.parametrize(
    ("archive", "message"),
    [("dev/en-de-dev.tar.gz", "its SHA-256 sum is 7ca5e97c"), ("lost.tar.gz", "404")],
)
def test_a_wrong_or_missing_archive_is_refused(mirror, tmp_path, archive, message):
    with pytest.raises(ApeError, match=message):
        download(f"{mirror}/{archive}", "0" * 64, tmp_path)
    assert not any(tmp_path.iterdir())


def test_another_workflow_imports_this_one_and_makes_its_corpus(tmp_path):
    write_dump(tmp_path / "exported.jsonl", 0, 50)
    docs = (ROOT / "docs/training.md").read_text()
    example = docs.split("```python\n# Snakefile\n")[1].split("```")[0]
    export = (
        'rule export:\n    output: "post-edits.jsonl"\n    shell: "cp exported.jsonl {output}"\n'
    )
    (tmp_path / "Snakefile").write_text(f"{example}\n{export}")
    run(tmp_path, *SNAKEMAKE, "post-editor/partition")
    assert json.loads((tmp_path / "post-editor/partition/summary.json").read_text())["read"] == 50
    left = planned_rules(tmp_path, "ape_all")
    assert {"ape_gate", "ape_publish"} <= left
    assert not {"export", "ape_read", "ape_split"} & left
