#include "align/links.hpp"

#include <climits>
#include <iterator>

namespace ape::align {
namespace {

// The positions that some words are linked to lie in [low, high].
struct Reach {
  int low = INT_MAX, high = -1;

  bool empty() const { return high < 0; }
  void add(Reach other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
};

Reach reach_of(const std::vector<Reach>& words, int first, int last) {
  Reach reach;
  for (int k = first; k <= last; ++k) reach.add(words[k]);
  return reach;
}

}  // namespace

void grow_diag_final_and(Span<Link> forward, Span<Link> backward, std::vector<Link>& links) {
  std::vector<Link> candidates;
  std::set_intersection(forward.begin(), forward.end(), backward.begin(), backward.end(),
                        std::back_inserter(links));
  std::set_symmetric_difference(forward.begin(), forward.end(), backward.begin(), backward.end(),
                                std::back_inserter(candidates));
  int last = 0;
  for (Span<Link> side : {forward, backward}) {
    for (Link link : side) last = std::max({last, link_input(link), link_output(link)});
  }
  std::vector<char> input_linked(last + 1), output_linked(last + 1);
  auto mark = [&](Link link) {
    input_linked[link_input(link)] = output_linked[link_output(link)] = true;
  };
  auto add = [&](Link link) {
    links.insert(std::lower_bound(links.begin(), links.end(), link), link);
    mark(link);
  };
  auto free_ends = [&](Link link) {
    return !input_linked[link_input(link)] + !output_linked[link_output(link)];
  };
  auto has_neighbour = [&](Link link) {
    const int i = link_input(link), j = link_output(link);
    auto other = std::lower_bound(links.begin(), links.end(), make_link(std::max(i - 1, 0), 0));
    for (; other != links.end() && link_input(*other) <= i + 1; ++other) {
      if (link_output(*other) >= j - 1 && link_output(*other) <= j + 1) return true;
    }
    return false;
  };
  for (Link link : links) mark(link);
  for (size_t before = 0; before != links.size();) {
    before = links.size();
    for (Link link : candidates) {
      if (free_ends(link) && has_neighbour(link)) add(link);
    }
  }
  for (Span<Link> side : {forward, backward}) {
    for (Link link : side) {
      if (free_ends(link) == 2) add(link);
    }
  }
}

void enlarge(Span<Link> given, int input_length, int output_length, int longest,
             std::vector<Link>& links) {
  std::vector<Reach> of_input(input_length), of_output(output_length);
  for (Link link : given) {
    const int i = link_input(link), j = link_output(link);
    require(i < input_length && j < output_length, "a link lies outside its pair");
    of_input[i].add({j, j});
    of_output[j].add({i, i});
  }
  links.assign(given.begin(), given.end());
  auto fill = [&](Reach input, Reach output) {
    for (int i = input.low; i <= input.high; ++i) {
      for (int j = output.low; j <= output.high; ++j) {
        if (of_input[i].empty() || of_output[j].empty()) links.push_back(make_link(i, j));
      }
    }
  };
  for (int first = 0; first < input_length; ++first) {
    for (int last = first; last < input_length && last - first < longest; ++last) {
      const Reach core = reach_of(of_input, first, last);
      if (core.empty()) continue;
      for (int low = core.low; low >= 0 && core.high - low < longest; --low) {
        for (int high = core.high; high < output_length && high - low < longest; ++high) {
          const Reach back = reach_of(of_output, low, high);
          if (back.low >= first && back.high <= last) fill({first, last}, {low, high});
        }
      }
    }
  }
}

void hybrid(Span<Link> standard, Span<Link> second, Span<Link> third, Span<Link> ter,
            Span<Link> meteor, std::vector<Link>& links) {
  std::vector<Link> statistical(standard.begin(), standard.end()), edits;
  std::set_intersection(second.begin(), second.end(), third.begin(), third.end(),
                        std::back_inserter(statistical));
  std::set_union(ter.begin(), ter.end(), meteor.begin(), meteor.end(), std::back_inserter(edits));
  // Step 3 drops (i, j) if the edits hold another (i, k), and step 4 adds all the edits: so an
  // input word has its edit links if there are any, and its statistical links otherwise.
  links = edits;
  for (Link link : statistical) {
    const auto edit = std::lower_bound(edits.begin(), edits.end(), make_link(link_input(link), 0));
    if (edit == edits.end() || link_input(*edit) != link_input(link)) links.push_back(link);
  }
}

}  // namespace ape::align
