// For a state of the placements and one of the sweep: the least weight with which that sweep state
// alone can finish. docs/method.md shows that these bound every completion from below.
#pragma once
#include "automaton.h"
#include "letters.h"
#include "reals.h"

template <class Real, int PROBES>
struct Step {
    u32 passage, multiplicity;
    bool uses[3];
    Point<Real, PROBES> weights[3];

    explicit Step(const Letter& letter) : passage(letter.passage), multiplicity(letter.multiplicity) {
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
    u64 pairs = 0;

    // States are thinned to `most_witnesses`, which makes the bounds fewer and weaker.
    Bounds(const Automaton& words, const Alphabet& alphabet, Sweep& sweep, u32 most_witnesses)
        : words(words), sweep(sweep), most_witnesses(most_witnesses) {
        for (u32 layer = 0; layer < sweep.length(); layer++) {
            steps.emplace_back(alphabet[layer].begin(), alphabet[layer].end());
            known.emplace_back(words.layers[layer].size());
            std::size_t longest = 0;
            for (const Letter& letter : alphabet[layer]) longest = std::max(longest, letter.longest());
            fixed_roundings += 2 * longest + 4 * SLOTS;
        }
    }

    // A factor that covers the errors of any two values worked out so far. No chain of operations
    // has more roundings than two for each transition, and a few for each layer and limb.
    Real slack() const { return 1 + 0x1p-50 * (2 * sweep.transitions + fixed_roundings); }

    Value of(u32 layer, u32 control, u32 state) {
        if (layer == sweep.length()) return Value::of(1);
        state = sweep.cut(layer).thinned(state, most_witnesses);
        if (const Value* value = known[layer][control].find(state)) return *value;
        wanted.assign(1, {layer, control, state});
        while (!wanted.empty()) {
            Pair pair = wanted.back();
            Value least;
            if (known[pair.layer][pair.control].find(pair.state)) {
                wanted.pop_back();
            } else if (work_out(pair, least)) {
                known[pair.layer][pair.control].add(pair.state, least);
                pairs++;
                wanted.pop_back();
            }
        }
        return *known[layer][control].find(state);
    }

private:
    struct Pair {
        u32 layer, control, state;
    };

    const Automaton& words;
    Sweep& sweep;
    u32 most_witnesses;
    u64 fixed_roundings = 0;
    Vec<Vec<Map<Value>>> known;
    Vec<Pair> wanted;

    // False if it needs bounds that are not known, which it then adds to `wanted`.
    bool work_out(Pair pair, Value& least) {
        std::size_t waiting = wanted.size();
        u32 next = pair.layer + 1;
        Words edges = words.layers[pair.layer][pair.control];
        for (u32 at = 0; at < edges.size(); at += 2) {
            const auto& step = steps[pair.layer][edges[at]];
            Value total;
            for (Weight which : WEIGHTS) {
                if (!step.uses[which]) continue;
                Value sum;
                for (u32 target : sweep.targets(pair.layer, step.passage, which, pair.state)) {
                    if (next == sweep.length()) {
                        sum.add(Value::of(1));
                        continue;
                    }
                    u32 state = sweep.cut(next).thinned(target & ~OPENS, most_witnesses);
                    if (const Value* value = known[next][edges[at + 1]].find(state)) sum.add(*value);
                    else wanted.push_back({next, edges[at + 1], state});
                }
                total.add(sum * step.weights[which]);
            }
            total.check();
            if (at) least.lower_to(total);
            else least = total;
        }
        current_budget->spend(edges.size());
        return wanted.size() == waiting;
    }
};
