// Counts the convex partitions of placements, in exact integers of any length.
#pragma once
#include "automaton.h"
#include "letters.h"

// A count for each state of a cut and each probe. It is one array, so that it can be hashed: the
// number of limbs in a count, then for each state in order its number and its counts.
using Tally = Vec<u32>;

inline Tally first_tally(u32 probes) {
    Tally tally(2 + probes, 1);
    tally[1] = 0;
    return tally;
}

// Adds `factor` times the `length` limbs at `from` to those at `to`, which have room for the sum.
inline void add_multiple(u32* to, const u32* from, std::size_t length, u32 factor) {
    u64 carry = 0;
    for (std::size_t at = 0; at < length || carry; at++, carry >>= 32) {
        carry += to[at] + (at < length ? u64(from[at]) * factor : 0);
        to[at] = u32(carry);
    }
}

class Counter {
public:
    Counter(Sweep& sweep, u32 probes) : sweep(sweep), probes(probes) {}

    // The tally after one more letter.
    void step(Words before, u32 layer, const Letter& letter, Tally& after) {
        std::size_t limbs = before[0], longest = letter.most_limbs();
        // A state is reached by fewer than 2^32 transitions, so one more limb holds their sum.
        std::size_t room = limbs + longest + 1;
        reached.clear();
        sums.clear();
        for (std::size_t at = 1; at < before.size(); at += 1 + probes * limbs) {
            for (Weight which : WEIGHTS) {
                if (!letter.uses(which)) continue;
                Words targets = sweep.targets(layer, letter.passage, which, before[at]);
                if (!targets.size()) continue;
                product.assign(probes * room, 0);
                for (u32 probe = 0; probe < probes; probe++) {
                    Words weight = letter.weight(probe, which);
                    const u32* count = before.begin() + at + 1 + probe * limbs;
                    for (std::size_t limb = 0; limb < weight.size(); limb++)
                        add_multiple(&product[probe * room + limb], count, limbs, weight[limb]);
                }
                for (u32 target : targets)
                    add_multiple(sum_for(target & ~OPENS), product.data(), product.size(), 1);
                current_budget->spend(1 + limbs * (longest + targets.size()) / 32);
            }
        }
        pack(room, after);
    }

private:
    Sweep& sweep;
    u32 probes;
    Vec<u32> reached, sums, product, position;

    u32* sum_for(u32 state) {
        if (state >= position.size()) position.resize(2 * state + 2);
        if (position[state] >= reached.size() || reached[position[state]] != state) {
            position[state] = u32(reached.size());
            reached.push_back(state);
            sums.resize(sums.size() + product.size());
        }
        return &sums[position[state] * product.size()];
    }

    void pack(std::size_t room, Tally& tally) {
        std::size_t limbs = 1;
        for (std::size_t start = 0; start < sums.size(); start += room)
            for (std::size_t limb = room; limb > limbs; limb--)
                if (sums[start + limb - 1]) limbs = limb;
        std::sort(reached.begin(), reached.end());
        tally.assign(1, u32(limbs));
        for (u32 state : reached) {
            tally.push_back(state);
            for (u32 probe = 0; probe < probes; probe++) {
                const u32* sum = &sums[(std::size_t(position[state]) * probes + probe) * room];
                tally.insert(tally.end(), sum, sum + limbs);
            }
        }
    }
};

struct CountedWords {
    // Words with the same counts stop at the same end.
    Automaton automaton;
    // For each end, the number of partitions under each probe.
    Vec<Vec<Number>> values;
    FIELDS(automaton, values)
};

// The counts in a tally of the last cut, which has one state at most.
inline Vec<Number> counts_in(Words tally) {
    Vec<Number> counts;
    for (std::size_t at = 2; at < tally.size(); at += tally[0]) {
        Vec<u32> limbs(tally.begin() + at, tally.begin() + at + tally[0]);
        while (!limbs.empty() && !limbs.back()) limbs.pop_back();
        counts.push_back({std::move(limbs)});
    }
    return counts;
}

// Counts the partitions of every word. Prefixes with the same tally and the same suffixes are
// counted together, so ties cost little however many they are.
inline CountedWords count_exactly(const Automaton& words, const Alphabet& alphabet, Sweep& sweep,
                                  u32 probes) {
    Counter counter(sweep, probes);
    Automaton found;
    // A state here is a tally, and then a state of `words`.
    Numbering here;
    Tally tally = first_tally(probes);
    tally.push_back(0);
    if (!words.is_empty()) here.number(tally);
    Vec<u32> edges;
    for (u32 layer = 0; layer < sweep.length(); layer++) {
        Numbering next;
        found.layers.emplace_back();
        for (u32 state = 0; state < here.size(); state++) {
            Words before{here[state].begin(), here[state].size() - 1};
            Words all = words.layers[layer][*before.end()];
            edges.clear();
            for (u32 at = 0; at < all.size(); at += 2) {
                counter.step(before, layer, alphabet[layer][all[at]], tally);
                tally.push_back(all[at + 1]);
                edges.insert(edges.end(), {all[at], next.number(tally)});
            }
            found.layers.back().add(edges);
        }
        here = std::move(next);
    }
    Numbering tallies;
    for (u32 state = 0; state < here.size(); state++)
        found.ends.push_back(tallies.number({here[state].begin(), here[state].size() - 1}));
    CountedWords counted{found.minimal(), {}};
    for (u32 end = 0; end < tallies.size(); end++)
        counted.values.push_back(counts_in(tallies[end]));
    return counted;
}
