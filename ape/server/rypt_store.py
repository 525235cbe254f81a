"""RYPT's database: a job's segments with their trees, the questions, and the raters' answers."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ape.errors import ApeError
from ape.judge.questions import RyptAlternative, RyptQuestion, StudiedSegment
from ape.judge.rypt import JudgedSegment, Label, Words, by_majority
from ape.judge.trees import Tree
from ape.search.nbest import Span
from ape.server.store import Store

# Words, spans and alternatives are JSON.
_FORMAT_1 = (
    """CREATE TABLE rypt_segments (
        job TEXT NOT NULL, position INTEGER NOT NULL, words TEXT NOT NULL,
        source_words TEXT NOT NULL, spans TEXT NOT NULL, PRIMARY KEY (job, position),
        FOREIGN KEY (job, position) REFERENCES segments ON DELETE CASCADE)""",
    """CREATE TABLE rypt_questions (
        job TEXT NOT NULL, number INTEGER NOT NULL, position INTEGER NOT NULL, span TEXT NOT NULL,
        alternatives TEXT NOT NULL, PRIMARY KEY (job, number),
        FOREIGN KEY (job, position) REFERENCES rypt_segments ON DELETE CASCADE)""",
    "CREATE INDEX rypt_questions_of_segment ON rypt_questions (job, position)",
    """CREATE TABLE rypt_judgments (
        job TEXT NOT NULL, number INTEGER NOT NULL, rater TEXT NOT NULL, output TEXT NOT NULL,
        label TEXT NOT NULL CHECK (label IN ('yes', 'no', 'not sure')),
        PRIMARY KEY (job, number, rater, output),
        FOREIGN KEY (job, number) REFERENCES rypt_questions ON DELETE CASCADE)""",
)


@dataclass(frozen=True)
class AskedQuestion:
    number: int
    source: str | None
    words: Words
    question: RyptQuestion


class Judgment(NamedTuple):
    position: int
    rater: str
    span: Span
    output: Words
    label: Label


class JudgmentStore:
    def __init__(self, store: Store) -> None:
        self._store = store
        store.add_tables("rypt", [_FORMAT_1])

    def create(self, job: str, studied: Sequence[StudiedSegment]) -> None:
        segments = [
            (job, position, *map(json.dumps, (one.words, one.source_words, one.tree.spans)))
            for position, one, _ in studied
        ]
        asked = [(one.position, question) for one in studied for question in one.questions]
        questions = [
            (job, number, position, *map(json.dumps, question))
            for number, (position, question) in enumerate(asked)
        ]
        with self._store.transaction() as database:
            if database.execute("SELECT 1 FROM rypt_segments WHERE job = ?", [job]).fetchone():
                raise ApeError("This job has its questions. For others, open the file again.")
            database.executemany("INSERT INTO rypt_segments VALUES (?,?,?,?,?)", segments)
            database.executemany("INSERT INTO rypt_questions VALUES (?,?,?,?,?)", questions)

    def count_questions(self, job: str) -> int:
        return self._store.count("SELECT count(*) FROM rypt_questions WHERE job = ?", job)

    def count_answered(self, job: str, rater: str | None = None) -> int:
        """By this rater, or by anyone."""
        query = "SELECT count(DISTINCT number) FROM rypt_judgments WHERE job = ?"
        return self._store.count(f"{query} AND rater = coalesce(?, rater)", job, rater)

    def next_question(self, job: str, rater: str) -> AskedQuestion | None:
        """The first with the fewest answers, so that raters share the work before they overlap."""
        rows = self._store.rows(
            "SELECT number FROM rypt_questions LEFT JOIN rypt_judgments USING (job, number) "
            "WHERE job = ? GROUP BY number HAVING total(rater = ?) = 0 "
            "ORDER BY count(DISTINCT rater), number LIMIT 1",
            job,
            rater,
        )
        return self._question(job, rows[0]["number"]) if rows else None

    def _question(self, job: str, number: int) -> AskedQuestion:
        source, *fields = self._store.row(
            "question",
            "SELECT source, words, span, alternatives FROM rypt_questions "
            "JOIN rypt_segments USING (job, position) JOIN segments USING (job, position) "
            "WHERE job = ? AND number = ?",
            job,
            number,
        )
        words, span, alternatives = map(json.loads, fields)
        question = RyptQuestion(
            tuple(span), [RyptAlternative(tuple(s), at) for s, at in alternatives]
        )
        return AskedQuestion(number, source, tuple(words), question)

    def answer(self, job: str, number: int, rater: str, labels: Sequence[Label]) -> None:
        """Answering again replaces the rater's answer."""
        alternatives = self._question(job, number).question.alternatives
        if len(labels) != len(alternatives):
            raise ApeError(f"Give one label for each of the {len(alternatives)} alternative(s).")
        rows = [
            (job, number, rater, json.dumps(alternative.rendering), label)
            for alternative, label in zip(alternatives, labels, strict=True)
        ]
        with self._store.transaction() as database:
            database.executemany("REPLACE INTO rypt_judgments VALUES (?,?,?,?,?)", rows)

    def all(self, job: str) -> list[Judgment]:
        rows = self._store.rows(
            "SELECT position, rater, span, output, label FROM rypt_judgments "
            "JOIN rypt_questions USING (job, number) WHERE job = ? ORDER BY number, output, rater",
            job,
        )
        return [
            Judgment(position, rater, tuple(json.loads(span)), tuple(json.loads(output)), label)
            for position, rater, span, output, label in rows
        ]

    def segments(self, job: str) -> dict[int, JudgedSegment]:
        """By position, with the raters' answers joined."""
        answers = defaultdict(list)
        for judgment in self.all(job):
            answers[judgment.position].append((judgment.span, judgment.output, judgment.label))
        query = "SELECT position, words, source_words, spans FROM rypt_segments WHERE job = ?"
        segments = {}
        for position, *fields in self._store.rows(f"{query} ORDER BY position", job):
            words, source_words, spans = map(json.loads, fields)
            tree = Tree.of(len(words), ((begin, end) for begin, end in spans))
            judgments = by_majority(answers[position])
            segments[position] = JudgedSegment(tuple(words), tuple(source_words), tree, judgments)
        return segments
