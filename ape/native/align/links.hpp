// Making one set of links out of several.
#pragma once

#include "base/span.hpp"

namespace ape::align {

// Koehn, Och and Marcu (2003). Both arguments hold (input, output) links.
void grow_diag_final_and(Span<Link> forward, Span<Link> backward, std::vector<Link>& links);

// In every consistent phrase pair of up to `longest` words a side, links each unaligned word to
// all words of the other side.
void enlarge(Span<Link> given, int input_length, int output_length, int longest,
             std::vector<Link>& links);

// Steps 2 to 4 of Pal, Naskar and van Genabith (2016). The result is unsorted and has repeats.
void hybrid(Span<Link> standard, Span<Link> second, Span<Link> third, Span<Link> ter,
            Span<Link> meteor, std::vector<Link>& links);

}  // namespace ape::align
