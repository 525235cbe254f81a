// Aligns one new sentence pair from link counts alone, so that it can be jackknifed like any count.
#pragma once

#include "rules/lexicon.hpp"
#include "text/traits.hpp"

namespace ape {

// An HMM in each direction with fixed jump probabilities; the links on which they agree.
std::vector<Link> find_links(Words input, Words output, const Lexicon& lexicon,
                             const TraitTable& traits);

}  // namespace ape
