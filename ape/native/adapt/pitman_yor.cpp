#include "adapt/pitman_yor.hpp"

#include <cmath>

#include "base/hash.hpp"

namespace ape {
namespace {

constexpr int kOrder = Trigram::kOrder;
constexpr double kDiscounts[kOrder] = {0.65, 0.75, 0.8}, kStrengths[kOrder] = {10, 1, 0.5};

// The standard library's distributions differ between platforms.
class Random {
 public:
  explicit Random(uint64_t seed) : seed_(seed) {}
  double below(double limit) {
    return limit * (hash_step(hash_step(seed_, ++draws_), 0) >> 11) * 0x1p-53;
  }

 private:
  uint64_t seed_, draws_ = 0;
};

// p(w | u) = (c_uw - d t_uw + (s + d t_u) p(w | shorter u)) / (s + c_u).
struct Prediction {
  template <class Restaurant, class Dish>
  Prediction(double uniform, Restaurant restaurant_at, Dish dish_at) : probability(uniform) {
    for (int level = 0; level < kOrder; ++level) {
      const Seats restaurant = restaurant_at(level);
      const Seats dish = restaurant.customers ? dish_at(level) : Seats{};
      join[level] = dish.customers - kDiscounts[level] * dish.tables;
      open[level] = (kStrengths[level] + kDiscounts[level] * restaurant.tables) * probability;
      probability = (join[level] + open[level]) / (kStrengths[level] + restaurant.customers);
    }
  }

  // How many tables one more customer opens, from the longest context down.
  int draw_new_tables(Random& random) const {
    int level = kOrder - 1;
    while (level >= 0 && random.below(join[level] + open[level]) >= join[level]) --level;
    return kOrder - 1 - level;
  }

  double probability, join[kOrder], open[kOrder];
};

// Gibbs sampling takes customers away again, which needs the size of every table.
class Sampler {
 public:
  explicit Sampler(double uniform) : uniform_(uniform) {}

  void add(const Trigram& trigram) {
    Customer& customer = customers_.emplace_back();
    for (int level = 0; level < kOrder; ++level) {
      customer.restaurants[level] = number(trigram.restaurants[level]);
      customer.dishes[level] = number(trigram.dishes[level]);
    }
    seat(customer);
  }

  void sweep() {
    for (const Customer& customer : customers_) unseat(customer), seat(customer);
  }

  void write(GrowingMap<Seats>& seats) const {
    for (const Node& node : nodes_) seats[node.key] = node.seats;
  }

 private:
  struct Customer {
    uint32_t restaurants[kOrder], dishes[kOrder];
  };
  struct Node {
    uint64_t key;
    Seats seats;
    std::vector<uint32_t> shared;  // The sizes of a dish's tables with two or more customers.
  };

  uint32_t number(uint64_t key) {
    uint32_t& known = numbers_[key];
    if (known == 0) nodes_.push_back({key, {}, {}}), known = nodes_.size();
    return known - 1;
  }

  // The shared table at which the draw falls, or their number for a table of one.
  static size_t table_at(const Node& dish, double draw, double discount) {
    size_t table = 0;
    while (table < dish.shared.size() && (draw -= dish.shared[table] - discount) >= 0) ++table;
    return table == dish.seats.tables ? table - 1 : table;
  }

  void seat(const Customer& customer) {
    const Prediction prediction(
        uniform_, [&](int level) { return nodes_[customer.restaurants[level]].seats; },
        [&](int level) { return nodes_[customer.dishes[level]].seats; });
    const int joined = kOrder - 1 - prediction.draw_new_tables(random_);
    if (joined >= 0) {
      Node& dish = nodes_[customer.dishes[joined]];
      const size_t table =
          table_at(dish, random_.below(prediction.join[joined]), kDiscounts[joined]);
      if (table == dish.shared.size()) dish.shared.push_back(1);
      ++dish.shared[table];
    }
    for (int level = std::max(joined, 0); level < kOrder; ++level) {
      for (uint32_t node : {customer.restaurants[level], customer.dishes[level]})
        ++nodes_[node].seats.customers, nodes_[node].seats.tables += level > joined;
    }
  }

  void unseat(const Customer& customer) {
    bool closed = true;
    for (int level = kOrder - 1; level >= 0 && closed; --level) {
      Node& dish = nodes_[customer.dishes[level]];
      const size_t table = table_at(dish, random_.below(dish.seats.customers), 0);
      closed = table == dish.shared.size();
      if (!closed && --dish.shared[table] == 1) dish.shared.erase(dish.shared.begin() + table);
      for (uint32_t node : {customer.restaurants[level], customer.dishes[level]})
        --nodes_[node].seats.customers, nodes_[node].seats.tables -= closed;
    }
  }

  const double uniform_;
  Random random_{1};
  GrowingMap<uint32_t> numbers_;
  std::vector<Node> nodes_;
  std::vector<Customer> customers_;
};

}  // namespace

Trigram::Trigram(Word first, Word second, Word word) {
  restaurants = {hash_step(1, 0), hash_step(hash_step(2, 0), second),
                 hash_step(hash_step(hash_step(3, 0), first), second)};
  for (int level = 0; level < kOrder; ++level) dishes[level] = hash_step(restaurants[level], word);
}

BackgroundSeating::BackgroundSeating(RaggedView sentences, uint32_t vocabulary_size, int sweeps)
    : uniform(1 / (vocabulary_size + 1.0)) {
  Sampler sampler(uniform);
  for (size_t s = 0; s < sentences.size(); ++s) {
    for_each_trigram(sentences[s], [&](auto... words) { sampler.add(Trigram(words...)); });
  }
  while (sweeps-- > 0) sampler.sweep();
  sampler.write(seats);
}

Seats PitmanYorModel::seats(uint64_t key) const {
  const Seats before = background_.seats.get(key), since = added_.get(key);
  return {before.customers + since.customers, before.tables + since.tables};
}

void PitmanYorModel::change(const Trigram& trigram, int new_tables, int by) {
  const int joined = kOrder - 1 - new_tables;
  for (int level = std::max(joined, 0); level < kOrder; ++level) {
    for (uint64_t key : {trigram.restaurants[level], trigram.dishes[level]}) {
      Seats& seats = added_[key];
      seats.customers += by, seats.tables += by * (level > joined);
    }
  }
}

void PitmanYorModel::push(Words sentence) {
  Random random(hash_step(1, seated_.size()));
  Seated seated{{sentence.begin(), sentence.end()}, {}};
  for_each_trigram(sentence, [&](auto... words) {
    const Trigram trigram(words...);
    const Prediction prediction(
        background_.uniform, [&](int level) { return seats(trigram.restaurants[level]); },
        [&](int level) { return seats(trigram.dishes[level]); });
    change(trigram, seated.new_tables.emplace_back(prediction.draw_new_tables(random)), 1);
  });
  seated_.push_back(std::move(seated));
}

void PitmanYorModel::pop() {
  require(!seated_.empty(), "no sentence is left");
  const uint8_t* new_tables = seated_.back().new_tables.data();
  for_each_trigram(seated_.back().words,
                   [&](auto... words) { change(Trigram(words...), *new_tables++, -1); });
  seated_.pop_back();
}

PitmanYorModel::Score PitmanYorModel::score(const Trigram& trigram) const {
  const Prediction now(
      background_.uniform, [&](int level) { return seats(trigram.restaurants[level]); },
      [&](int level) { return seats(trigram.dishes[level]); });
  const Prediction before(
      background_.uniform,
      [&](int level) { return background_.seats.get(trigram.restaurants[level]); },
      [&](int level) { return background_.seats.get(trigram.dishes[level]); });
  return {std::log(float(now.probability)), std::log(float(now.probability / before.probability)),
          float(now.join[0] == 0)};
}

}  // namespace ape
