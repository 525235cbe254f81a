#include "patterns/edited_pair.hpp"

namespace ape {
namespace {

constexpr int kGapCost = 10;
// Changes with no more tokens between them are also one edit, since half a move gains nothing.
constexpr int kMostBetween = 2;
// In a longer rewrite, which word replaced which is a guess unless they look alike.
constexpr int kLongestSplit = 4;
constexpr float kAlike = 0.6f;

bool are_alike(const Cell& a, const Cell& b) {
  return spelling_similarity(a.letters, b.letters) >= kAlike;
}

int pairing_cost(const Cell& a, const Cell& b) {
  if (a.folded == b.folded) return 0;
  if ((a.kind == CellKind::kMark) != (b.kind == CellKind::kMark)) return 2 * kGapCost + 1;
  return 15 - int(6 * spelling_similarity(a.letters, b.letters));
}

}  // namespace

// In tokens.
std::vector<EditedPair::Step> EditedPair::aligned() const {
  const int n = mt.size() / 2, m = pe.size() / 2;
  std::vector<int> costs(size_t(n + 1) * (m + 1));
  auto rest = [&](int i, int j) -> int& { return costs[size_t(i) * (m + 1) + j]; };
  auto paired = [&](int i, int j) {
    return rest(i + 1, j + 1) + pairing_cost(mt.cells[2 * i + 1], pe[2 * j + 1]);
  };
  int start = 0;
  while (start < n && start < m && mt.cells[2 * start + 1].folded == pe[2 * start + 1].folded)
    ++start;
  for (int i = n; i >= start; --i) {
    for (int j = m; j >= start; --j) {
      rest(i, j) = i == n || j == m ? (n - i + m - j) * kGapCost
                                    : std::min(paired(i, j),
                                               std::min(rest(i + 1, j), rest(i, j + 1)) + kGapCost);
    }
  }
  std::vector<Step> steps;
  for (int i = 0, j = 0; i < n || j < m;) {
    const bool pair = i < start || (i < n && j < m && rest(i, j) == paired(i, j));
    const bool insert = !pair && j < m && rest(i, j) == rest(i, j + 1) + kGapCost;
    const bool match = pair && mt.cells[2 * i + 1].folded == pe[2 * j + 1].folded;
    steps.push_back({{i, i + !insert, j, j + (pair || insert)}, match});
    i = steps.back().end, j = steps.back().new_end;
  }
  return steps;
}

EditedPair::EditedPair(Text text, Cells post_edit, std::vector<Change>& edits)
    : mt(std::move(text)), pe(post_edit.begin(), post_edit.end()), links_(mt.size() / 2, kChanged) {
  require(pe.size() % 2 && std::max(pe.size(), mt.cells.size()) < INT16_MAX, "unusable cells");
  const std::vector<Step> steps = aligned();
  const int count = steps.size();
  auto is_mark = [&](const Step& step) {
    const Cell& cell =
        step.begin < step.end ? mt.cells[2 * step.begin + 1] : pe[2 * step.new_begin + 1];
    return cell.kind == CellKind::kMark;
  };
  for (const Step& gone : steps) {
    if (gone.is_match || gone.begin == gone.end) continue;
    const Cell& word = mt.cells[2 * gone.begin + 1];
    auto brings_it = [&](const Step& step) {
      return !step.is_match && step.new_begin < step.new_end &&
             pe[2 * step.new_begin + 1].folded == word.folded;
    };
    if (word.kind == CellKind::kWord && std::any_of(steps.begin(), steps.end(), brings_it))
      moved_.push_back(word.folded);
  }
  std::vector<std::pair<int, int>> changes;
  for (int k = 0; k < count; ++k) {
    if (!steps[k].is_match) {
      if (changes.empty() || changes.back().second < k) changes.push_back({k, k});
      changes.back().second = k + 1;
      continue;
    }
    const int i = 2 * steps[k].begin + 1, j = 2 * steps[k].new_begin + 1;
    links_[i / 2] = j;
    // A capital that comes of a change before it is no edit of its own.
    const bool follows_match = k == 0 || steps[k - 1].is_match;
    if (mt.cells[i].exact != pe[j].exact && (follows_match || pe[j].kind == CellKind::kMark))
      edits.push_back({i, i + 1, j, j + 1});
    if (k > 0 && follows_match && mt.cells[i - 1].exact != pe[j - 1].exact &&
        mt.cells[i - 1].kind == CellKind::kGap && pe[j - 1].kind == CellKind::kGap)
      edits.push_back({i - 1, i, j - 1, j});
  }
  for (size_t c = 0; c < changes.size(); ++c) {
    const auto [first, after] = changes[c];
    add_edit(steps[first], steps[after - 1], true, true, edits);
    for (size_t d = c + 1; d < changes.size() && d < c + 4 &&
                           changes[d].first - changes[d - 1].second <= kMostBetween;
         ++d)
      add_edit(steps[first], steps[changes[d].second - 1], true, true, edits);
    // Runs of marks and runs of words, and in those, single replacements and pairs of them.
    for (int from = first, to = first; from < after; from = to) {
      while (to < after && is_mark(steps[to]) == is_mark(steps[from])) ++to;
      if (to - from < after - first)
        add_edit(steps[from], steps[to - 1], from == first, to == after, edits);
      for (int k = from; k < to && to - from > 1; ++k) {
        const Step& step = steps[k];
        if (step.begin == step.end || step.new_begin == step.new_end) continue;
        if (to - from <= kLongestSplit ||
            are_alike(mt.cells[2 * step.begin + 1], pe[2 * step.new_begin + 1]))
          add_edit(step, step, k == first, k + 1 == after, edits);
        if (to - from == 2 || to - from > kLongestSplit + 1) continue;
        if (k + 1 < to) add_edit(step, steps[k + 1], k == first, k + 2 == after, edits);
      }
    }
  }
}

void EditedPair::add_edit(const Step& first, const Step& last, bool at_left, bool at_right,
                          std::vector<Change>& edits) const {
  if (std::max(last.end - first.begin, last.new_end - first.new_begin) > kLongestEdit) return;
  Change edit{2 * first.begin, 2 * last.end + 1, 2 * first.new_begin, 2 * last.new_end + 1};
  const Cells old = mt.slice(edit.begin, edit.end),
              added = Cells(pe).slice(edit.new_begin, edit.new_end);
  const bool has_words = has_kind(old, CellKind::kWord) || has_kind(added, CellKind::kWord);
  if (old.size() > 1 && added.size() > 1) {
    // Inside a larger change, the space beside a word is that of the mark that changed with it.
    if (old[0].exact == added[0].exact || (has_words && !at_left)) ++edit.begin, ++edit.new_begin;
    if (old.back().exact == added.back().exact || (has_words && !at_right))
      --edit.end, --edit.new_end;
  } else if (has_words && ((!at_left && !at_right) || has_moved(old) || has_moved(added))) {
    // Half a move would lose a word, or double it.
    return;
  }
  for (Cells side :
       {mt.slice(edit.begin, edit.end), Cells(pe).slice(edit.new_begin, edit.new_end)}) {
    if (has_kind(side, CellKind::kLayout) || has_kind(side, CellKind::kCode)) return;
  }
  edits.push_back(edit);
}

bool EditedPair::has_moved(Cells cells) const {
  return std::any_of(cells.begin(), cells.end(), [&](const Cell& cell) {
    return std::count(moved_.begin(), moved_.end(), cell.folded);
  });
}

EditFate EditedPair::fate(const CellEdit& edit) const {
  const auto [begin, end, output, is_variant] = edit;
  if (is_variant) {
    const int at = link(begin);
    if (at == kChanged) return {EditFate::kOther};
    if (pe[at].exact == output[0].exact) return {EditFate::kMade, at, true, true};
    return {pe[at].exact == mt.cells[begin].exact ? EditFate::kKept : EditFate::kOther};
  }
  if (output.size() == 1 && !is_token(begin) && has_moved(mt.slice(begin, end)))
    return {EditFate::kKept};
  // Between the nearest tokens that stayed, these cells of the post-edit stand.
  int left = token_before(begin), right = token_after(end);
  while (link(left) == kChanged) left -= 2;
  while (link(right) == kChanged) right += 2;
  const int from = link(left) + 1, to = link(right);
  const bool left_is_near = left == token_before(begin), right_is_near = right == token_after(end);
  const int lead = is_token(begin), trail = !is_token(end), size = output.size();
  auto made_at = [&](int at) {
    return at >= from && at + size <= to && same(Cells(pe).slice(at, at + size), output, false);
  };
  auto made = [&](int at) {
    return EditFate{EditFate::kMade, at, left_is_near && at == from + lead,
                    right_is_near && at + size == to - trail};
  };
  const int first = from + lead, last = to - trail - size;
  if (left_is_near && right_is_near && first == last && made_at(first)) return made(first);

  const int first_token = begin + !lead, tokens = (end - first_token + 1) / 2;
  int stayed = 0;
  for (int k = 0; k < tokens; ++k) stayed += link(first_token + 2 * k) != kChanged;
  if (tokens > 0 && stayed == tokens &&
      link(first_token + 2 * tokens - 2) - link(first_token) == 2 * tokens - 2)
    return {EditFate::kKept};
  const int growth = (to - from) - (right - left - 1);
  if (size == 1 && !lead) {
    if (tokens > 0) {
      const bool is_gone = stayed == 0 && growth <= -2 * tokens;
      const int at = right_is_near ? to - 1 : from;
      return is_gone && made_at(at) ? EditFate{EditFate::kMade, at, left_is_near, right_is_near}
                                    : EditFate{EditFate::kOther};
    }
    // White space belongs to the mark beside it, if that stayed.
    const bool by_right = right_is_near && (!left_is_near || mt.at(right).kind == CellKind::kMark);
    if (!by_right && !left_is_near) return {EditFate::kOther};
    const int at = by_right ? to - 1 : from;
    if (made_at(at) && (!left_is_near || !right_is_near)) return {EditFate::kMade, at, true, true};
    return {pe[at].exact == mt.cells[begin].exact ? EditFate::kKept : EditFate::kOther};
  }
  // Within a larger change, the edit is made only if the words that it drops are gone.
  for (int at = first_token; at < end; at += 2) {
    auto is_it = [&](const Cell& cell) { return cell.folded == mt.cells[at].folded; };
    if (link(at) != kChanged && std::none_of(output.begin(), output.end(), is_it))
      return {EditFate::kOther};
  }
  for (int at = first; at <= last; at += 2) {
    if (made_at(at)) return made(at);
  }
  return {tokens == 0 && growth <= 0 ? EditFate::kKept : EditFate::kOther};
}

}  // namespace ape
