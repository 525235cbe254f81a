from hypothesis import given
from hypothesis import strategies as st

from ape.neural.division import divide
from ape.neural.tagging import Step, Tag, steps_between

sentences = st.lists(st.sampled_from(["der", "die", "Datei", "Dateien", "wird", ","]), max_size=8)


@given(sentences, sentences)
def test_the_steps_turn_the_mt_into_the_post_edit(old, new):
    slots = [[old[slot // 2]] if slot % 2 else [] for slot in range(2 * len(old) + 1)]
    for slot, tag, word in steps_between(old, new):
        assert (word is not None) == (tag == Tag.WRITE)
        if slot % 2:
            slots[slot] = [word] if word else []
        else:
            slots[slot].append(word)
    assert [word for slot in slots for word in slot] == new


def test_a_word_is_replaced_by_the_one_most_like_it():
    steps = steps_between(["alle", "Datei", "hier"], ["alle", "neuen", "Dateien", "hier"])
    assert steps == [Step(2, Tag.WRITE, "neuen"), Step(3, Tag.WRITE, "Dateien")]


def test_a_word_that_is_written_elsewhere_has_moved():
    steps = steps_between(["wird", "es", "so", "gut"], ["es", "so", "wird"])
    assert steps == [Step(1, Tag.MOVE), Step(7, Tag.WRITE, "wird")]


def test_segments_with_one_source_are_all_taught_or_all_kept_back():
    sources = [["source", str(k % 200)] for k in range(1000)]
    taught, kept_back = divide([[str(k)] for k in range(1000)], sources, 1000)
    assert sorted([*taught, *kept_back]) == list(range(1000))
    assert 100 < len(kept_back) < 300
    assert not set(taught % 200) & set(kept_back % 200)
    assert divide(sources, sources, 10)[0].tolist() == taught[-10:].tolist()
