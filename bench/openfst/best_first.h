// A search that OpenFst does not have: its ShortestPath builds the whole of a lazy machine when
// asked for several paths. This one stops at the last output it needs, as wmta's does.

#pragma once

#include <fst/fstlib.h>

#include <queue>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <vector>

// Writes the `count` cheapest distinct outputs as an acceptor. No cost may be negative.
inline void BestFirst(const fst::StdFst &machine, int count, fst::StdVectorFst *result) {
  constexpr int kEnd = -1;
  struct Step {
    float cost;
    int turn, state, prefix, label;
    // Among equal costs an end comes first, and then the newest step.
    bool operator<(const Step &other) const {
      return std::make_tuple(other.cost, state == kEnd, turn) <
             std::make_tuple(cost, other.state == kEnd, other.turn);
    }
  };
  const auto key = [](int a, int b) { return uint64_t{uint32_t(a)} << 32 | uint32_t(b); };
  std::vector<std::pair<int, int>> prefixes = {{0, 0}};  // A shorter prefix, and a label.
  std::unordered_map<uint64_t, int> longer;
  std::unordered_set<uint64_t> taken;
  std::vector<int> visits;
  const auto visits_of = [&](int state) -> int & {
    if (size_t(state) >= visits.size()) visits.resize(2 * state + 1);
    return visits[state];
  };

  result->SetStart(result->AddState());
  std::priority_queue<Step> pending;
  pending.push({0, 0, machine.Start(), 0, 0});
  for (int found = 0, turn = 1; found < count && !pending.empty();) {
    auto [cost, unused, state, prefix, label] = pending.top();
    pending.pop();
    if (state != kEnd && visits_of(state) == count) continue;
    if (label != 0) {
      const auto [place, is_new] = longer.try_emplace(key(prefix, label), prefixes.size());
      if (is_new) prefixes.emplace_back(prefix, label);
      prefix = place->second;
    }
    if (!taken.insert(key(prefix, state)).second) continue;
    if (state == kEnd) {
      ++found;
      int next = result->AddState();
      result->SetFinal(next, cost);
      for (; prefix != 0; prefix = prefixes[prefix].first) {
        const int source = result->AddState(), letter = prefixes[prefix].second;
        result->AddArc(source, fst::StdArc(letter, letter, 0, std::exchange(next, source)));
      }
      result->AddArc(result->Start(), fst::StdArc(0, 0, 0, next));
      continue;
    }
    ++visits_of(state);
    if (const auto final = machine.Final(state); final != fst::TropicalWeight::Zero()) {
      pending.push({cost + final.Value(), turn++, kEnd, prefix, 0});
    }
    for (fst::ArcIterator<fst::StdFst> arcs(machine, state); !arcs.Done(); arcs.Next()) {
      const fst::StdArc &arc = arcs.Value();
      if (visits_of(arc.nextstate) < count) {
        pending.push({cost + arc.weight.Value(), turn++, arc.nextstate, prefix, arc.olabel});
      }
    }
  }
}
