#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstring>

#include "base/binding.hpp"
#include "patterns/records.hpp"
#include "patterns/surveys.hpp"

namespace ape {
namespace {

Cells cells_of(Span<uint32_t> row) { return as_records<Cell>(row); }

CellEdit checked_edit(const Text& text, int begin, int end, Cells output) {
  require(0 <= begin && begin < end && end <= text.size() && !output.empty() &&
              (end - begin) % 2 == int(output.size() % 2),
          "an edit is out of range");
  return {begin, end, output,
          end - begin == 1 && is_token(begin) && same(text.slice(begin, end), output, false)};
}

auto record_fields(Records& records) {
  return std::tuple(Array<int32_t>{std::move(records.places), Records::kPlaceColumns},
                    std::move(records.features.names),
                    Array<float>{std::move(records.features.values)},
                    Array<float>{std::move(records.outcomes)});
}

// From pair `first_tried` on, each is first corrected as things stand.
auto push_pairs(Casebook& book, RaggedView mt, RaggedView sources, RaggedView pe,
                size_t first_tried) {
  require(mt.size() == sources.size() && mt.size() == pe.size(), "unequal row counts");
  Records records;
  for (size_t s = 0; s < mt.size(); ++s) {
    Text text(cells_of(mt[s]), sources[s]);
    if (s >= first_tried) add_records(book, book.size(), text, cells_of(pe[s]), records);
    book.push(std::move(text), cells_of(pe[s]));
  }
  return record_fields(records);
}

auto find_records(const Casebook& book, RaggedView mt, RaggedView sources, RaggedView pe) {
  require(mt.size() == sources.size() && mt.size() == pe.size(), "unequal row counts");
  Records records;
  for (size_t s = 0; s < mt.size(); ++s)
    add_records(book, s, Text(cells_of(mt[s]), sources[s]), cells_of(pe[s]), records);
  return record_fields(records);
}

// Of the edit that makes cells [begin, end) of `text` into these cells of a pair's post-edit.
CellEdit edit_like(const Casebook& book, const Text& text, int begin, int end, uint32_t pair,
                   size_t new_begin, size_t new_end) {
  require(pair < book.size() && new_begin < new_end && new_end <= book.pair(pair).pe.size(),
          "no such cells");
  return checked_edit(text, begin, end, Cells(book.pair(pair).pe).slice(new_begin, new_end));
}

}  // namespace

void bind_patterns(nb::module_ module) {
  nb::class_<Casebook>(module, "Casebook")
      .def(nb::init<const Casebook*, bool>(), nb::arg().none(), nb::arg(), nb::keep_alive<1, 2>())
      .def("push", &push_pairs, WithoutGil())
      .def("records", &find_records, WithoutGil())
      .def(
          "fates",
          [](const Casebook& book, Span<uint32_t> mt, int begin, int end, Span<uint32_t> output,
             int depth) {
            const Text text(cells_of(mt), {});
            return Array<int32_t>{
                list_fates(book, text, checked_edit(text, begin, end, cells_of(output)), depth),
                kFateColumns};
          },
          WithoutGil())
      .def(
          "own_fates",
          [](const Casebook& book, uint32_t pair, int begin, int end, size_t new_begin,
             size_t new_end, int depth) {
            require(pair < book.size(), "no such pair");
            const Text& text = book.pair(pair).mt;
            return Array<int32_t>{
                list_fates(book, text, edit_like(book, text, begin, end, pair, new_begin, new_end),
                           depth),
                kFateColumns};
          },
          WithoutGil())
      .def(
          "company",
          [](const Casebook& book, Span<uint32_t> mt, int begin, int end, uint32_t pair,
             size_t new_begin, size_t new_end) {
            const Text text(cells_of(mt), {});
            return Array<int32_t>{
                list_company(book, text,
                             edit_like(book, text, begin, end, pair, new_begin, new_end)),
                2};
          },
          WithoutGil())
      .def(
          "swaps",
          [](const Casebook& book, uint32_t first_pair) {
            return Array<int32_t>{list_swaps(book, first_pair), kShownColumns};
          },
          WithoutGil())
      .def(
          "recurring",
          [](const Casebook& book) { return Array<int32_t>{list_recurring(book), kShownColumns}; },
          WithoutGil())
      .def("unwritten", [](const Casebook& book, nb::bytes cells) {
        std::vector<size_t> found;
        for (size_t at = 0; at < cells.size() / sizeof(Cell); ++at) {
          Cell cell;
          std::memcpy(&cell, cells.c_str() + at * sizeof(Cell), sizeof(Cell));
          if (cell.kind == CellKind::kWord && book.written(cell) == 0) found.push_back(at);
        }
        return found;
      });
}

}  // namespace ape
