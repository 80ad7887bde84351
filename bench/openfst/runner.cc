// OpenFst in a race. src/lib.rs describes the requests.
//
// `runner sort input|output FROM TO` prepares a file for every contestant: bare ids, sorted arcs,
// and all of OpenFst's property bits known.

#include <fst/fstlib.h>

#include <chrono>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "best_first.h"

using namespace fst;

constexpr int kCorrections = 5;

template <class Arc>
class Runner {
 public:
  using Machine = VectorFst<Arc>;

  Runner(const std::string &work, const std::vector<std::string> &inputs) : work_(work) {
    for (const std::string &input : inputs) {
      inputs_.emplace_back();
      std::istringstream names(input);
      for (std::string name; std::getline(names, name, ',');) {
        if (!machines_[name]) machines_[name].reset(Machine::Read(name));
        if (!machines_[name]) std::exit(1);
        inputs_.back().push_back(machines_[name].get());
      }
    }
  }

  void Serve() {
    for (std::string request, way; std::cin >> request; std::cout << std::endl) {
      if (request == "ways") {
        std::cout << Ways();
      } else if (request == "indexing") {
        std::cout << 0;
      } else if (request == "time") {
        int inputs, runs;
        std::cin >> way >> inputs >> runs;
        Prepare(way);
        const auto started = std::chrono::steady_clock::now();
        for (int turn = 0; turn < inputs * runs; ++turn) Run(way, inputs_[turn % inputs]);
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
        std::cout << taken.count() / (inputs * runs);
      } else if (request == "save") {
        std::string folder;
        std::cin >> way >> folder;
        Prepare(way);
        for (size_t input = 0; input < inputs_.size(); ++input) {
          Run(way, inputs_[input]).Write(folder + "/" + std::to_string(input) + ".fst");
        }
      } else {
        std::exit(1);
      }
    }
  }

 private:
  using Operands = std::vector<Machine *>;

  std::string Ways() const {
    // The other order would compose the edits with the whole word list first.
    if (work_ == "best") return "left-sorted";
    if (work_ == "best-first") return "left left-sorted left-lazy left-lazy-sorted";
    if (inputs_[0].size() < 3) return "eager";
    return "left left-sorted left-lazy left-lazy-sorted "
           "right right-sorted right-lazy right-lazy-sorted";
  }

  static bool Has(const std::string &way, const char *word) {
    return way.find(word) != std::string::npos;
  }

  void Prepare(const std::string &way) {
    if (inputs_[0].size() < 3) return;
    Machine *middle = inputs_[0][1];
    if (Has(way, "left") && !middle->Properties(kILabelSorted, true)) {
      ArcSort(middle, ILabelCompare<Arc>());
    } else if (Has(way, "right") && !middle->Properties(kOLabelSorted, true)) {
      ArcSort(middle, OLabelCompare<Arc>());
    }
  }

  // The composition of two neighbours, ready to meet the third operand.
  template <class Order>
  static std::unique_ptr<Fst<Arc>> Inner(const std::string &way, const Machine &left,
                                         const Machine &right, Order order) {
    if (!Has(way, "lazy")) {
      auto stored = std::make_unique<Machine>();
      Compose(left, right, stored.get(), ComposeOptions(/*connect=*/false));
      if (Has(way, "sorted")) ArcSort(stored.get(), order);
      return stored;
    }
    const CacheOptions keep_all(/*gc=*/false, 0), keep_last(/*gc=*/true, 0);
    if (!Has(way, "sorted")) return std::make_unique<ComposeFst<Arc>>(left, right, keep_all);
    const ComposeFst<Arc> unsorted(left, right, keep_last);
    return std::make_unique<ArcSortFst<Arc, Order>>(unsorted, order, keep_all);
  }

  Machine Run(const std::string &way, const Operands &operands) const {
    Machine result;
    if (work_ == "optimize") {
      // Pynini's `optimize`, less the steps that a list of words does not need.
      Determinize(*operands[0], &result);
      Minimize(&result);
    } else if (operands.size() == 2) {
      Compose(*operands[0], *operands[1], &result);
    } else if (Has(way, "right")) {
      Compose(*operands[0], *Inner(way, *operands[1], *operands[2], ILabelCompare<Arc>()), &result);
    } else {
      const auto inner = Inner(way, *operands[0], *operands[1], OLabelCompare<Arc>());
      if (work_ == "compose") {
        Compose(*inner, *operands[2], &result);
      } else if constexpr (std::is_same_v<Arc, StdArc>) {
        Correct(*inner, *operands[2], &result);
      }
    }
    return result;
  }

  void Correct(const StdFst &edited, const StdFst &list, StdVectorFst *result) const {
    const StdComposeFst product(edited, list, CacheOptions(/*gc=*/false, 0));
    if (work_ == "best-first") return BestFirst(product, kCorrections, result);
    // Distinct outputs need an acceptor without ε. The lazy RmEpsilonFst is 25 times slower here.
    StdVectorFst stored(ProjectFst<StdArc>(product, ProjectType::OUTPUT));
    RmEpsilon(&stored);
    ShortestPath(stored, result, kCorrections, /*unique=*/true);
  }

  const std::string work_;
  std::map<std::string, std::unique_ptr<Machine>> machines_;
  std::vector<Operands> inputs_;
};

template <class Arc>
int Main(const std::vector<std::string> &arguments) {
  if (arguments[0] != "sort") {
    Runner<Arc>(arguments[0], {arguments.begin() + 1, arguments.end()}).Serve();
    return 0;
  }
  const std::unique_ptr<VectorFst<Arc>> machine(VectorFst<Arc>::Read(arguments.at(2)));
  if (!machine) return 1;
  machine->SetInputSymbols(nullptr);
  machine->SetOutputSymbols(nullptr);
  if (arguments[1] == "input") {
    ArcSort(machine.get(), ILabelCompare<Arc>());
  } else {
    ArcSort(machine.get(), OLabelCompare<Arc>());
  }
  machine->Properties(kFstProperties, /*test=*/true);
  return machine->Write(arguments.at(3)) ? 0 : 1;
}

int main(int count, char **words) {
  const std::vector<std::string> arguments(words + 1, words + count);
  const std::string &input = arguments.at(arguments.at(0) == "sort" ? 2 : 1);
  const std::string first_file = input.substr(0, input.find(','));
  std::ifstream stream(first_file, std::ios::binary);
  FstHeader header;
  if (!header.Read(stream, first_file)) return 1;
  return header.ArcType() == "log" ? Main<LogArc>(arguments) : Main<StdArc>(arguments);
}
