#include "sat/proof.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {

namespace {

void append_number(std::string& text, int number) {
  text += ' ';
  text += std::to_string(number);
}

}  // namespace

void ProofLog::name(int64_t id, int value) {
  if (names_.size() <= static_cast<size_t>(id)) names_.resize(id + 1);
  names_[id] = value;
}

void ProofLog::add_input(int64_t id) { name(id, -++num_inputs_); }

void ProofLog::add_lemma(int64_t id, const std::vector<int>& literals,
                         const std::vector<int64_t>& hints) {
  if (!intact_ || refuted_) return;
  Lemma lemma{literals, {}};
  lemma.hints.reserve(hints.size());
  for (int64_t hint : hints) {
    if (hint <= 0 || static_cast<size_t>(hint) >= names_.size() || !names_[hint]) {
      intact_ = false;
      return;
    }
    lemma.hints.push_back(names_[hint]);
  }
  bytes_ += 2 * sizeof(Lemma) + sizeof(int) * (literals.size() + hints.size());
  intact_ = bytes_ <= max_bytes_;
  refuted_ = literals.empty();
  lemmas_.push_back(std::move(lemma));
  name(id, static_cast<int>(lemmas_.size()));
  if (!intact_) lemmas_ = std::vector<Lemma>();
}

void ProofLog::write_lrat(const std::vector<int>& goals, const Stop& stop,
                          const std::function<void(const std::string&)>& write) const {
  int count = 0;
  for (int goal : goals) {
    if (!intact_ || goal < 1 || goal > latest()) throw std::logic_error("there is no such lemma");
    count = std::max(count, goal);
  }
  // A backward pass finds the last lemma that uses each one. Lemmas that nothing uses keep 0.
  std::vector<int> last_use(count + 1, 0);
  for (int goal : goals) last_use[goal] = count;
  for (int lemma = count; lemma >= 1; --lemma)
    if (last_use[lemma])
      for (int hint : lemmas_[lemma - 1].hints)
        if (hint > 0 && !last_use[hint]) last_use[hint] = lemma;

  std::vector<int> number(count + 1, 0);
  int next = num_inputs_;
  std::string text, unused;
  for (int lemma = 1; lemma <= count; ++lemma) {
    if (!last_use[lemma]) continue;
    number[lemma] = ++next;
    const std::string id = std::to_string(next);
    text += id;
    for (int literal : lemmas_[lemma - 1].literals) append_number(text, literal);
    text += " 0";
    unused.clear();
    for (int hint : lemmas_[lemma - 1].hints) {
      append_number(text, hint < 0 ? -hint : number[hint]);
      if (hint > 0 && last_use[hint] == lemma) {
        append_number(unused, number[hint]);
        last_use[hint] = 0;
      }
    }
    text += " 0\n";
    if (!unused.empty() && lemma < count) text += id + " d" + unused + " 0\n";
    if (text.size() >= 1 << 20 || lemma == count) {
      stop.throw_if_due();
      write(text);
      text.clear();
    }
  }
}

}  // namespace bmcp
