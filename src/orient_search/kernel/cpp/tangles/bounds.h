// Lower bounds for branch and bound, worked out on demand.
//
// Two automata run side by side. Here a state of the placements is called a node, and a state of
// the sweep is a state. For each edge out of a node, and each state, the bound is the least number
// of ways in which that state alone can be finished. docs/tangles.md proves that it is sound.
#pragma once
#include "automaton.h"
#include "letters.h"
#include "reals.h"

// A letter with its weights as floats.
template <class Real, int PROBES>
struct Step {
    u32 passage, multiplicity;
    bool uses[3];
    Point<Real, PROBES> weights[3];

    explicit Step(const Letter& letter)
        : passage(letter.passage), multiplicity(letter.capped_multiplicity()) {
        for (Weight which : WEIGHTS) {
            uses[which] = letter.uses(which);
            for (u32 probe = 0; probe < PROBES; probe++)
                weights[which].at[probe] = approximately<Real>(letter.weight(probe, which));
        }
    }
};

template <class Real, int PROBES>
class Bounds {
public:
    using Value = Point<Real, PROBES>;
    Vec<Vec<Step<Real, PROBES>>> steps;
    const Automaton& words;
    Sweep& sweep;

    // A state is bounded by `most_witnesses` of its witnesses: the bounds are then fewer, and
    // weaker.
    Bounds(const Automaton& words, const Alphabet& alphabet, Sweep& sweep, u32 most_witnesses)
        : words(words), sweep(sweep), most_witnesses(most_witnesses) {
        for (u32 layer = 0; layer < sweep.length(); layer++) {
            steps.emplace_back(alphabet[layer].begin(), alphabet[layer].end());
            known.emplace_back();
            for (u32 node = 0; node < words.layers[layer].size(); node++)
                known[layer].emplace_back(u32(words.layers[layer][node].size() / 2));
            std::size_t longest = 0;
            for (const Letter& letter : alphabet[layer])
                longest = std::max(longest, letter.most_limbs());
            fixed_roundings += 2 * longest + 4 * SLOTS;
        }
    }

    // A factor that covers the errors of any two values worked out so far. No chain of operations
    // has more roundings than two for each transition, and a few for each layer and limb.
    Real slack() const { return 1 + 0x1p-50 * (2 * sweep.transitions + fixed_roundings); }

    // Adds to the total of each edge of `node` the bound of `state` by that edge, times `count`.
    void add(u32 layer, u32 node, u32 state, const Value& count, Vec<Value>& totals) {
        state = sweep.cut(layer).thinned(state, most_witnesses);
        auto found = known[layer][node].find(state);
        if (!found) {
            work_out({layer, node, state});
            found = known[layer][node].find(state);
        }
        for (u32 edge = 0; edge < totals.size(); edge++) totals[edge].add(count * found[edge]);
    }

    void prefetch(u32 layer, u32 node, u32 state) {
        known[layer][node].prefetch(sweep.cut(layer).thinned(state, most_witnesses));
    }

    Value of_all_words() {
        Vec<Value> totals(words.layers[0][0].size() / 2);
        add(0, 0, 0, Value::of(1), totals);
        for (const Value& total : totals) totals[0].lower_to(total);
        return totals[0];
    }

private:
    struct Pair {
        u32 layer, node, state;
    };

    u32 most_witnesses;
    u64 fixed_roundings = 0;
    // By layer, node and state, a bound for each edge.
    Vec<Vec<Map<Value>>> known;
    Vec<Pair> wanted;
    Vec<Value> by_edge;

    // A memoised recursion over the layers, with `wanted` as its stack.
    void work_out(Pair first) {
        for (wanted.assign(1, first); !wanted.empty();) {
            Pair pair = wanted.back();
            Map<Value>& map = known[pair.layer][pair.node];
            if (!map.find(pair.state)) {
                if (!try_edges(pair)) continue;
                map.add(pair.state, by_edge.data());
            }
            wanted.pop_back();
        }
    }

    // Fills `by_edge`. False if that needs bounds that are not known, which are then `wanted`.
    bool try_edges(Pair pair) {
        std::size_t waiting = wanted.size();
        Words edges = words.layers[pair.layer][pair.node];
        by_edge.assign(edges.size() / 2, Value());
        for (u32 at = 0; at < edges.size(); at += 2) {
            const auto& step = steps[pair.layer][edges[at]];
            for (Weight which : WEIGHTS) {
                if (!step.uses[which]) continue;
                Value sum;
                for (u32 target : sweep.targets(pair.layer, step.passage, which, pair.state))
                    sum.add(least_after(pair.layer, edges[at + 1], target & ~OPENS));
                by_edge[at / 2].add(sum * step.weights[which]);
            }
            by_edge[at / 2].check();
        }
        current_budget->spend(edges.size());
        return wanted.size() == waiting;
    }

    Value least_after(u32 layer, u32 node, u32 state) {
        if (++layer == sweep.length()) return Value::of(1);
        state = sweep.cut(layer).thinned(state, most_witnesses);
        auto found = known[layer][node].find(state);
        if (!found) return wanted.push_back({layer, node, state}), Value();
        Value least = found[0];
        for (u32 edge = 1; 2 * edge < words.layers[layer][node].size(); edge++)
            least.lower_to(found[edge]);
        return least;
    }
};
