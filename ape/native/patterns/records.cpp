#include "patterns/records.hpp"

#include <cmath>
#include <optional>

#include "text/distances.hpp"

namespace ape {
namespace {

constexpr int kDepth = 40;
// An edit that was made less often than this in every context is not worth judging.
constexpr float kLeastShare = 0.2f;

struct Tally {
  float made = 0, kept = 0, seen = 0;

  void add(const EditFate& fate, float weight) {
    made += weight * (fate.what == EditFate::kMade),
        kept += weight * (fate.what == EditFate::kKept);
    seen += weight;
  }
  float share() const { return made / (seen + 1); }
  float lead() const { return (made - kept) / (seen + 1); }
  void put(const char* context, FeatureTable& row) const {
    row.group(context);
    row.put("made", made), row.put("kept", kept), row.put("share", share()),
        row.put("lead", lead());
  }
};

constexpr std::pair<Precedent::Shares, const char*> kContexts[] = {
    {Precedent::kAny, "anywhere"},
    {Precedent::kSpelling, "same_spelling"},
    {Precedent::kLeft, "same_left"},
    {Precedent::kRight, "same_right"},
    {Precedent::kBoth, "same_neighbours"},
    {Precedent::kBroad, "same_classes"},
    {Precedent::kNarrow, "same_shapes"},
    {Precedent::kLeftEnding, "same_left_ending"},
    {Precedent::kRightEnding, "same_right_ending"}};
constexpr size_t kContextCount = std::size(kContexts);

float overlap(const Bag& a, const Bag& b) {
  const size_t either = (a | b).count();
  return either ? float((a & b).count()) / either : 0;
}

// One stretch of a segment, and the places where it stood before.
class Site {
 public:
  Site(const Casebook& book, const Text& text, const CellEdit& edit)
      : book_(book), text_(text), precedents_(book.precedents(text, edit, kDepth)) {
    // A segment counts as little more than one, however often it came or has the cells.
    weights_ = shares_among([&](const Precedent& p) { return book.pair(p.pair).mt.identity; });
    for (float& weight : weights_) weight = std::sqrt(weight);
  }

  // Returns whether the edit has some chance.
  bool weigh(const CellEdit& edit) {
    fates_.clear();
    std::fill(std::begin(tallies_), std::end(tallies_), Tally{});
    streak_ = 0;
    bool in_streak = true;
    for (size_t k = 0; k < precedents_.size(); ++k) {
      const Precedent& p = precedents_[k];
      fates_.push_back(book_.pair(p.pair).fate(
          {p.begin, p.begin + edit.end - edit.begin, edit.output, edit.is_variant}));
      for (size_t c = 0; c < kContextCount; ++c) {
        if (p.shares & kContexts[c].first) tallies_[c].add(fates_[k], weights_[k]);
      }
      if (!(p.shares & Precedent::kAny)) continue;
      in_streak = in_streak && fates_[k].what == EditFate::kMade;
      streak_ += in_streak && (k == 0 || precedents_[k - 1].pair != p.pair);
    }
    return streak_ >= 2 || std::any_of(std::begin(tallies_), std::end(tallies_),
                                       [](auto& t) { return t.share() >= kLeastShare; });
  }

  // The made precedent whose spelling is most likely to fit.
  std::array<int32_t, 3> example(const CellEdit& edit) const {
    std::array<int32_t, 3> best{-1, 0, 0};
    int best_fit = -1;
    const bool opens = text_.at(token_before(edit.begin)).ends_sentence;
    for (size_t k = 0; k < precedents_.size(); ++k) {
      const Precedent& p = precedents_[k];
      if (fates_[k].what != EditFate::kMade) continue;
      const EditedPair& pair = book_.pair(p.pair);
      const int fit =
          2 * (token_or_edge(pair.pe, token_before(fates_[k].at)).ends_sentence == opens) +
          bool(p.shares & Precedent::kSpelling);
      if (fit > best_fit) best_fit = fit, best = {int32_t(p.pair), p.begin, fates_[k].at};
    }
    return best;
  }

  void describe(const CellEdit& edit, FeatureTable& row) const {
    for (size_t c = 0; c < kContextCount; ++c) tallies_[c].put(kContexts[c].second, row);
    describe_time(row), describe_likeness(row), describe_variety(edit, row);
    describe_cues("segment_cues", &Text::bag, row),
        describe_cues("source_cues", &Text::source_bag, row);
    describe_wording(edit, row);
    row.end_row();
  }

 private:
  // For each precedent, one over the number of those that have its key.
  template <class Key>
  std::vector<float> shares_among(Key key) const {
    std::vector<std::pair<uint64_t, size_t>> keys;
    for (const Precedent& p : precedents_) keys.push_back({key(p), keys.size()});
    std::sort(keys.begin(), keys.end());
    std::vector<float> shares(keys.size());
    for (size_t from = 0, to = 0; from < keys.size(); from = to) {
      while (to < keys.size() && keys[to].first == keys[from].first) ++to;
      for (size_t k = from; k < to; ++k) shares[keys[k].second] = 1.0f / (to - from);
    }
    return shares;
  }

  // Each neighbouring word counts once, which tells how the edit fares beside a new one.
  void describe_variety(const CellEdit& edit, FeatureTable& row) const {
    for (const auto& [group, offset] : {std::pair("each_left", token_before(edit.begin)),
                                        {"each_right", token_after(edit.end)}}) {
      const std::vector<float> shares = shares_among([&, offset = offset](const Precedent& p) {
        return book_.pair(p.pair).mt.at(p.begin + offset - edit.begin).folded;
      });
      Tally tally;
      for (size_t k = 0; k < shares.size(); ++k) tally.add(fates_[k], shares[k]);
      tally.put(group, row);
      // How often it was made beside a word that always changes with it, as an article may.
      float followers = 0;
      auto neighbour = [&, offset = offset](size_t k) {
        return book_.pair(precedents_[k].pair)
            .mt.at(precedents_[k].begin + offset - edit.begin)
            .folded;
      };
      auto stays = [&, offset = offset](size_t k) {
        return offset < edit.begin ? fates_[k].left_stays : fates_[k].right_stays;
      };
      for (size_t k = 0; k < shares.size(); ++k) {
        if (!is_made(k) || stays(k) || shares[k] == 1) continue;
        int changed = 0, stayed = 0;
        for (size_t other = 0; other < shares.size(); ++other) {
          if (is_made(other) && shares[other] == shares[k] && neighbour(other) == neighbour(k))
            ++(stays(other) ? stayed : changed);
        }
        const Cell& word =
            book_.pair(precedents_[k].pair).mt.at(precedents_[k].begin + offset - edit.begin);
        followers += changed >= 2 && stayed == 0 && !book_.changes_anyway(word, changed);
      }
      row.put("followers", followers);
    }
    const std::vector<float> shares = shares_among([&](const Precedent& p) {
      const Text& other = book_.pair(p.pair).mt;
      const int left = token_before(p.begin), right = token_after(p.begin + edit.end - edit.begin);
      return key_of(0, other.at(left).broad, other.at(left + 1).exact, other.at(right - 1).exact,
                    other.at(right).broad);
    });
    Tally tally;
    for (size_t k = 0; k < shares.size(); ++k) tally.add(fates_[k], shares[k]);
    tally.put("each_class", row);
  }

  bool is_made(size_t k) const { return fates_[k].what == EditFate::kMade; }
  bool is_kept(size_t k) const { return fates_[k].what == EditFate::kKept; }

  void describe_time(FeatureTable& row) const {
    Tally last_few, last_many, lately, near;
    float few = 1, many = 1, made_ago = 1e5, kept_ago = 1e5, left_stays = 0, right_stays = 0,
          made = 0;
    std::vector<uint64_t> segments;
    for (size_t k = 0; k < precedents_.size(); ++k) {
      const float ago = book_.size() - precedents_[k].pair;
      if (is_made(k)) {
        made_ago = std::min(made_ago, ago), ++made;
        left_stays += fates_[k].left_stays, right_stays += fates_[k].right_stays;
        const uint64_t segment = book_.pair(precedents_[k].pair).mt.identity;
        if (!std::count(segments.begin(), segments.end(), segment)) segments.push_back(segment);
      }
      if (precedents_[k].shares & (Precedent::kLeft | Precedent::kRight))
        near.add(fates_[k], weights_[k] * 30 / (30 + ago));
      if (!(precedents_[k].shares & Precedent::kAny)) continue;
      if (is_kept(k)) kept_ago = std::min(kept_ago, ago);
      last_few.add(fates_[k], few * weights_[k]), last_many.add(fates_[k], many * weights_[k]);
      lately.add(fates_[k], weights_[k] * 30 / (30 + ago));
      few *= 0.6f, many *= 0.88f;
    }
    last_few.put("last_few", row), last_many.put("last_many", row);
    lately.put("lately", row), near.put("lately_same_neighbour", row);
    row.group("record");
    row.put("streak", streak_), row.put("segments", segments.size());
    row.put("made_ago", made_ago), row.put("kept_ago", kept_ago), row.put("times_made", made);
    row.put("left_changes", made - left_stays), row.put("right_changes", made - right_stays);
    row.put("alone", (left_stays + right_stays + 1) / (2 * made + 2));
  }

  // Whether this place is more like those where it was made, or where it was not.
  void describe_likeness(FeatureTable& row) const {
    Tally by_neighbours, by_segment, repeats;
    float agreeing[2] = {-1, -1}, similar[2] = {};
    for (size_t k = 0; k < precedents_.size(); ++k) {
      const Precedent& p = precedents_[k];
      const Text& other = book_.pair(p.pair).mt;
      const float likeness = overlap(text_.bag, other.bag);
      by_neighbours.add(fates_[k], weights_[k] * (1 << p.agreeing) / 4);
      by_segment.add(fates_[k], weights_[k] * 8 * likeness * likeness);
      if (other.identity == text_.identity) repeats.add(fates_[k], 1);
      if (fates_[k].what == EditFate::kOther) continue;
      agreeing[is_kept(k)] = std::max<float>(agreeing[is_kept(k)], p.agreeing);
      similar[is_kept(k)] = std::max(similar[is_kept(k)], likeness);
    }
    by_neighbours.put("like_neighbours", row), by_segment.put("like_segments", row);
    row.group("likeness");
    row.put("repeats", repeats.seen);
    row.put("made_agreeing", agreeing[0]), row.put("agreeing_lead", agreeing[0] - agreeing[1]);
    row.put("made_segment", similar[0]), row.put("segment_lead", similar[0] - similar[1]);
  }

  // Words anywhere in the segment or its source that come with the edit, or with its absence.
  void describe_cues(const char* group, Bag Text::* bag, FeatureTable& row) const {
    const Bag& here = text_.*bag;
    const size_t count = std::min<size_t>(precedents_.size(), 80);
    Tally all;
    Bag always = ~Bag(), otherwise;
    for (size_t k = 0; k < count; ++k) {
      const Bag& there = book_.pair(precedents_[k].pair).mt.*bag;
      if (there.none()) continue;
      all.add(fates_[k], weights_[k]);
      if (is_made(k)) always = always & there;
      if (is_kept(k)) otherwise = otherwise | there;
    }
    std::vector<std::pair<size_t, Tally>> words;
    uint16_t numbers[Bag::kBits];
    here.for_each([&](size_t bit) { numbers[bit] = words.size(), words.push_back({bit, {}}); });
    for (size_t k = 0; k < count; ++k) {
      (here & book_.pair(precedents_[k].pair).mt.*bag).for_each([&](size_t bit) {
        words[numbers[bit]].second.add(fates_[k], weights_[k]);
      });
    }
    const float usual = (all.made - all.kept) / (all.seen + 1);
    float sum = 0, best = -1, worst = 1;
    for (const auto& [bit, with] : words) {
      const float lead = (with.made - with.kept + 2 * usual) / (with.seen + 2);
      sum += lead - usual, best = std::max(best, lead), worst = std::min(worst, lead);
    }
    const bool known = all.seen > 0 && !here.none();
    row.group(group);
    row.put("shift", known ? sum : 0), row.put("best", known ? best : usual),
        row.put("worst", known ? worst : usual);
    row.put("missing", known && all.made > 2.5f ? (always & ~here).count() : 0);
    row.put("present", known && all.made > 1.5f ? (always & here & ~otherwise).count() : 0);
  }

  void describe_wording(const CellEdit& edit, FeatureTable& row) const {
    const Cells old = text_.slice(edit.begin, edit.end);
    const Cell &left = text_.at(token_before(edit.begin)), &right = text_.at(token_after(edit.end));
    const Cell* ends[2][2];
    float words[2] = {}, characters[2] = {}, rarest[2] = {1e6, 1e6};
    uint32_t letters[2] = {};
    for (int side = 0; side < 2; ++side) {
      const Cells cells = side ? edit.output : old;
      ends[side][0] = &right, ends[side][1] = &left;
      for (size_t k = 0; k < cells.size(); ++k) {
        words[side] += cells[k].words, characters[side] += cells[k].characters;
        if (!is_token(edit.begin + k)) continue;
        if (ends[side][0] == &right) ends[side][0] = &cells[k];
        ends[side][1] = &cells[k], letters[side] |= cells[k].letters;
        rarest[side] = std::min<float>(rarest[side], book_.written(cells[k]));
      }
    }
    row.group("wording");
    row.put("old_words", words[0]), row.put("new_words", words[1]);
    row.put("old_characters", characters[0]), row.put("new_characters", characters[1]);
    row.put("has_words", has_kind(old, CellKind::kWord) || has_kind(edit.output, CellKind::kWord));
    row.put("has_tokens", is_token(edit.begin) || old.size() + edit.output.size() > 2);
    row.put("is_variant", edit.is_variant),
        row.put("similarity", spelling_similarity(letters[0], letters[1]));
    row.put("old_frequency", std::min(rarest[0] / (book_.size() + 50), 10.0f));
    row.put("new_frequency", std::min(rarest[1] / (book_.size() + 50), 10.0f));
    row.put("left_kind", float(left.kind)), row.put("right_kind", float(right.kind));
    row.group("written");
    row.put("old_left", book_.written(left, *ends[0][0])),
        row.put("old_right", book_.written(*ends[0][1], right));
    row.put("new_left", book_.written(left, *ends[1][0])),
        row.put("new_right", book_.written(*ends[1][1], right));
  }

  const Casebook& book_;
  const Text& text_;
  std::vector<Precedent> precedents_;
  std::vector<float> weights_;
  std::vector<EditFate> fates_;
  Tally tallies_[kContextCount];
  int streak_ = 0;
};

std::vector<uint32_t> symbols(Cells cells) {
  std::vector<uint32_t> found;
  for (const Cell& cell : cells) {
    if (cell.words) found.push_back(cell.folded);
  }
  return found;
}

class RealOutcomes {
 public:
  RealOutcomes(const Text& text, Cells pe)
      : pair_(text, pe, ignored_), distances_(units(text.cells).view(), symbols(pe)) {}

  // Word edits decide, and where they do not tell, as of white space, the post-editor's own choice.
  float of(const CellEdit& edit) const {
    const bool deletes = edit.output.size() == 1 && !is_token(edit.begin);
    if (deletes && pair_.has_moved(pair_.mt.slice(edit.begin, edit.end))) return -1;
    const int saved = distances_.saved(edit.begin, edit.end, symbols(edit.output));
    if (saved != 0) {
      const Ragged old = units(pair_.mt.slice(edit.begin, edit.end));
      const std::vector<uint32_t> added = symbols(edit.output);
      return float(saved) / EditedDistances(old.view(), added).saved(0, old.size(), added);
    }
    const auto what = pair_.fate(edit).what;
    return (what == EditFate::kMade) - (what == EditFate::kKept);
  }

 private:
  static Ragged units(Cells cells) {
    Ragged rows;
    for (size_t at = 0; at < cells.size(); ++at) rows.add(symbols(cells.slice(at, at + 1)));
    return rows;
  }

  std::vector<Change> ignored_;
  EditedPair pair_;
  EditedDistances distances_;
};

}  // namespace

void add_records(const Casebook& book, size_t segment, const Text& text, Cells pe,
                 Records& records) {
  const std::vector<CellEdit> edits = book.edits_for(text);
  auto place = [](const CellEdit& edit) {
    return std::tuple(edit.begin, edit.end, edit.is_variant);
  };
  std::optional<Site> site;
  std::optional<RealOutcomes> outcomes;
  for (size_t k = 0; k < edits.size(); ++k) {
    const CellEdit& edit = edits[k];
    if (k == 0 || place(edit) != place(edits[k - 1])) site.emplace(book, text, edit);
    if (!site->weigh(edit)) continue;
    const auto [pair, old_at, new_at] = site->example(edit);
    records.places.insert(records.places.end(), {int32_t(segment), edit.begin, edit.end, pair,
                                                 old_at, new_at, int32_t(edit.output.size())});
    site->describe(edit, records.features);
    if (pe.empty()) continue;
    if (!outcomes) outcomes.emplace(text, pe);
    records.outcomes.push_back(outcomes->of(edit));
  }
}

}  // namespace ape
